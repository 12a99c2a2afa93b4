# The figures that the papers print. None is computed here.

# Means over folds on the four synthetic sets, by measure and method: Table 1 of Du et al. (2018),
# and Tables 1 and 2 of Du et al. (2016), without the AUCs.
du_synthetic:
  du-tlp:
    train_r:
      L1-SCCA: [0.651, 0.831, 0.64, 0.672]
      L1-NSCCA: [0.62, 0.805, 0.751, 0.65]
      L1-S2CCA: [0.624, 0.83, 0.751, 0.543]
      TLP-SCCA: [0.665, 0.836, 0.759, 0.683]
      GL-S2CCA: [0.662, 0.847, 0.763, 0.688]
      TGL-SCCA: [0.662, 0.846, 0.763, 0.688]
    test_r:
      L1-SCCA: [0.638, 0.835, 0.558, 0.666]
      L1-NSCCA: [0.615, 0.809, 0.716, 0.664]
      L1-S2CCA: [0.617, 0.834, 0.713, 0.552]
      TLP-SCCA: [0.644, 0.838, 0.715, 0.683]
      GL-S2CCA: [0.622, 0.833, 0.746, 0.678]
      TGL-SCCA: [0.622, 0.834, 0.748, 0.68]
  du-agn:
    train_r:
      L1-SCCA: [0.53, 0.21, 0.52, 0.48]
      FL-SCCA: [0.52, .nan, 0.55, 0.52]
      NS-SCCA: [0.4, 0.19, 0.39, 0.4]
      AGN-SCCA: [0.51, 0.25, 0.56, 0.51]
    test_r:
      L1-SCCA: [0.44, 0.24, 0.54, 0.43]
      FL-SCCA: [0.24, .nan, 0.48, 0.51]
      NS-SCCA: [0.48, 0.23, 0.33, 0.3]
      AGN-SCCA: [0.44, 0.16, 0.57, 0.44]

# The names of those sets.
du_sets: [data1, data2, data3, data4]

# Mean training and held-out correlations: Table 2 of Du et al. (2018), Table 3 of Du et al. (2016).
du_adni:
  adni-vbm:
    L1-SCCA: [0.25, 0.2]
    L1-NSCCA: [0.23, 0.13]
    L1-S2CCA: [0.27, 0.27]
    TLP-SCCA: [0.28, 0.27]
    GL-S2CCA: [0.23, 0.18]
    TGL-SCCA: [0.24, 0.22]
  adni-amyloid:
    L1-SCCA: [0.56, 0.53]
    FL-SCCA: [0.49, 0.47]
    NS-SCCA: [0.52, 0.45]
    AGN-SCCA: [0.59, 0.56]

# Groups and gamma; then the excessive gap method's objective, relative gap and CPU seconds.
chen_table_1:
- [40, 0.4, 8868.2, 2.6663e-15, 0.019767]
- [40, 4.0, 8885.1, 1.6285e-08, 0.17907]
- [500, 5.0, 112110.0, 4.9669e-08, 4.1094]
- [500, 10.0, 112190.0, 2.8e-07, 6.2159]
- [5000, 10.0, 1124000.0, 9.0019e-07, 98.349]
- [5000, 20.0, 1124500.0, 8.7364e-07, 172.64]

# The markers, genes and pathways that each method selects.
chen_yeast:
  lasso: [173, 71, 50]
  pathways: [121, 47, 32]
  tree: [123, 66, .nan]
  pursuit: [.nan, 61, .nan]

# The pathway that the paper singles out.
chen_pathway: Terpenoid backbone biosynthesis

# Discoveries at q = 0.1.
gossmann_pnc: {genetics: 129, imaging: 107}

# The largest in figure 5.1.
wang_speed_up: 406

# The ten most frequently selected SNPs for each trait: Tables 5.1 and 5.2.
wang_top_ten:
  EC_baseline: [rs201890142, 'chr19:15136345', rs6672189, rs429358, rs369756382, rs199536016, rs200710055,
    'chr1:142545571', rs76403280, rs202036446]
  HIPP_baseline: [rs12412466, rs429358, rs10831576, rs151073945, rs34173062, rs71573413, rs4825209,
    rs4973360, rs35055545, rs2343398]
  EC_change: [rs1317198, rs1149952, rs146156795, rs2530339, rs2912047, rs12581794, rs16946521, rs9845573,
    rs4308363, rs17502999]
  HIPP_change: [rs11636690, rs74977559, rs79543088, rs7303977, rs6605518, rs34794713, rs9518474,
    rs7889210, rs12646029, rs149287207]
