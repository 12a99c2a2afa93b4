# The folders of data that config/examples reads. Each is made from the files of originals.yaml that
# fit `from`. `sha256` verifies the results.
aal-atlas:
  from: [aal.nii.*]
  credit: the AAL atlas of Tzourio-Mazoyer et al. (2002), through MRIcron
gene-lists:
  from: [glist-hg19]
  credit: PLINK's list of human genes
yeast-brem:
  from: [yeast.rda, kegg.sets.sc.rda, SGD_features.tab]
  credit: >-
    the cross of Brem and Kruglyak (2005) and KEGG's pathways, through Bioconductor's trigger and
    gageData, with gene names from SGD
bxd-brain:
  from: [bxd.zip]
  credit: GeneNetwork's BXD mice, as packaged for R/qtl2 by Karl Broman
  sha256:
    bxd.bed: b4910b6a2bceb6ce7731baf1b4803295e1ca32a7bf55eb9445f8e37b285d3d03
    bxd.bim: eddcb1b6345d5cf0bb29fce022a1e90f966f56c8f0e7995c35f448b25bc87b0e
    bxd.fam: 1c6d29a4ee8f7fc9943a21bfab571623267159996c781d712ccb1950c128b3f5
    brain_traits_core.tsv: 45863a0e67ce254527deb25871d10ec759b27acd1b441690e2c5a260b023ac49
1kg-eur-regions:
  from: ["*.panel", 1KGP_hg19_*]
  credit: the Europeans of the 1000 Genomes Project, phase 3
  sha256:
    eur_regions.bed: dcda0681a5996445b45745241686f2c1bcc756fb0a0a41ea95a6207861e8a2d7
    eur_regions.bim: 98fb465766a36fd4069ae5acefa03d68f1ed159c273b7bc2e2aa8f4a2d0975c3
    eur_regions.fam: acb60ad5dc89cd2b64acdedadedc0a874aa35826a54f55e61748678c379c9c65
