# The works that a methods paragraph may cite, by first author and year.
Benjamini 1995: 'Benjamini and Hochberg (1995). Controlling the false discovery rate: a practical
  and powerful approach to multiple testing. J. R. Stat. Soc. B 57.'
Chen 2012: Chen, Liu and Carbonell (2012). Structured sparse canonical correlation analysis. AISTATS.
Du 2016: 'Du et al. (2016). Structured sparse canonical correlation analysis for brain imaging genetics:
  an improved GraphNet method. Bioinformatics 32.'
Du 2018: Du et al. (2018). A novel SCCA approach via truncated l1-norm and truncated group lasso
  for brain imaging genetics. Bioinformatics 34.
Gossmann 2018: Gossmann et al. (2018). FDR-corrected sparse canonical correlation analysis with applications
  to imaging genomics. arXiv:1705.04312.
Manichaikul 2010: Manichaikul et al. (2010). Robust relationship inference in genome-wide association
  studies. Bioinformatics 26.
Meinshausen 2010: Meinshausen and Bühlmann (2010). Stability selection. J. R. Stat. Soc. B 72.
Varoquaux 2010: Varoquaux et al. (2010). A group model for stable multi-subject ICA on fMRI datasets.
  NeuroImage 51.
Wang 2016: Wang, Yang, Thompson and Ye (2016). Sparse models for imaging genetics. In Machine Learning
  and Medical Imaging, chapter 5.
Wang 2022: Wang and Ramdas (2022). False discovery rate control with e-values. J. R. Stat. Soc. B
  84.
Wigginton 2005: Wigginton, Cutler and Abecasis (2005). A note on exact tests of Hardy-Weinberg equilibrium.
  Am. J. Hum. Genet. 76.
Winkler 2020: Winkler, Renaud, Smith and Nichols (2020). Permutation inference for canonical correlation
  analysis. NeuroImage 220.
Witten 2009: Witten, Tibshirani and Hastie (2009). A penalized matrix decomposition, with applications
  to sparse principal components and canonical correlation analysis. Biostatistics 10.
Benjamini 2014: Benjamini and Bogomolov (2014). Selective inference on multiple families of hypotheses.
  J. R. Stat. Soc. B 76.
Liu 2020: 'Liu and Xie (2020). Cauchy combination test: a powerful test with analytic p-value
  calculation under arbitrary dependency structures. J. Am. Stat. Assoc. 115.'
Conomos 2016: Conomos, Reiner, Weir and Thornton (2016). Model-free estimation of recent genetic
  relatedness. Am. J. Hum. Genet. 98.
Kang 2010: Kang et al. (2010). Variance component model to account for sample structure in genome-wide
  association studies. Nat. Genet. 42.
Mbatchou 2021: Mbatchou et al. (2021). Computationally efficient whole-genome regression for quantitative
  and binary traits. Nat. Genet. 53.
Yang 2010: Yang et al. (2010). Common SNPs explain a large proportion of the heritability for human
  height. Nat. Genet. 42.
Yang 2014: Yang, Zaitlen, Goddard, Visscher and Price (2014). Advantages and pitfalls in the application
  of mixed-model association methods. Nat. Genet. 46.
Rao 1971: 'Rao (1971). Estimation of variance and covariance components: MINQUE theory. J. Multivar.
  Anal. 1.'
