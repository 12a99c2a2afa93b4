# The public files that the examples and the yeast paper start from, each at one commit on GitHub.
yeast.rda:
  repository: bioc/trigger
  commit: 4da3165463869115da42f9d7cd5799e1a0aea081
  path: data/yeast.rda
  sha256: 5991586650ecaa1109604187f3b028baae4bb604e35c1570c1752704ef20d0eb
kegg.sets.sc.rda:
  repository: bioc/gageData
  commit: ebfd714c7da7ab878fef182504c75cb3270bd3ef
  path: data/kegg.sets.sc.rda
  sha256: a8586020a61a012f87cb9f01db3eed6ae3d5365af6cc0d1a3c2a6d0232e63dfc
SGD_features.tab:
  repository: barrypyoung/balony
  commit: 043c96e28f1e05ea3eaa3340eda414cd7d5a1421
  path: SGD_features.tab
  sha256: 82f2de688b4304ce992b92b378a400f2774a77f7d138fd642c4c6453f2fb14c3
aal.nii.gz: &mricron
  repository: neurolabusc/MRIcron
  commit: ac40c6acb2ea15d57ac13311954a2d7a579b8d25
  path: Resources/templates/aal.nii.gz
  sha256: b1f0b54142e223291b2e7a55c0cf23099a57896dd30704ffecc51b6100dc5e55
aal.nii.txt:
  <<: *mricron
  path: Resources/templates/aal.nii.txt
  sha256: 1788d6556a9ec056de9867b2382cf1ce1b51b87ae4cfd9cd25de48ae4dde709e
glist-hg19:
  repository: gusevlab/fusion_twas
  commit: 9346c1222bffbb34499fa7a8e23c1b701b55cb05
  path: glist-hg19
  sha256: 5ee4dbf367912ea4c1ddda3e187e85882a485f4b0aa1b24b61bcb8a4882f404e

# The checksums of the rest are not known. What is made from them is verified instead, by
# examples.yaml.
bxd.zip:
  repository: rqtl/qtl2data
  commit: 502f9627ecc72876d93de3b66439527ec3914536
  path: BXD/bxd.zip
integrated_call_samples_v3.20130502.ALL.panel:
  repository: generality/Kinship-testing
  commit: aead25f8a7aa50a5d179bc661a07a839b3675d86
  path: integrated_call_samples_v3.20130502.ALL.panel
1KGP_hg19_PTPRC_1MB.vcf.gz: &regions
  repository: westonelison/CSE_284_Finemapping
  commit: beaeef493713ed970dbcc032c4acb3df3827964d
  path: simulations/1KGP_Regions/1KGP_hg19_PTPRC_1MB.vcf.gz
1KGP_hg19_BCL11A_1MB.vcf.gz: {<<: *regions, path: simulations/1KGP_Regions/1KGP_hg19_BCL11A_1MB.vcf.gz}
1KGP_hg19_IFIH1_1MB.vcf.gz: {<<: *regions, path: simulations/1KGP_Regions/1KGP_hg19_IFIH1_1MB.vcf.gz}
1KGP_hg19_CTLA4_1MB.vcf.gz: {<<: *regions, path: simulations/1KGP_Regions/1KGP_hg19_CTLA4_1MB.vcf.gz}
1KGP_hg19_CAMK4_1MB.vcf.gz: {<<: *regions, path: simulations/1KGP_Regions/1KGP_hg19_CAMK4_1MB.vcf.gz}
1KGP_hg19_BACH2_1MB.vcf.gz: {<<: *regions, path: simulations/1KGP_Regions/1KGP_hg19_BACH2_1MB.vcf.gz}
1KGP_hg19_TNFAIP3_1MB.vcf.gz: {<<: *regions, path: simulations/1KGP_Regions/1KGP_hg19_TNFAIP3_1MB.vcf.gz}
1KGP_hg19_CFTR_1MB.vcf.gz: {<<: *regions, path: simulations/1KGP_Regions/1KGP_hg19_CFTR_1MB.vcf.gz}
1KGP_hg19_CEL_1MB.vcf.gz: {<<: *regions, path: simulations/1KGP_Regions/1KGP_hg19_CEL_1MB.vcf.gz}
1KGP_hg19_IL2RA_1MB.vcf.gz: {<<: *regions, path: simulations/1KGP_Regions/1KGP_hg19_IL2RA_1MB.vcf.gz}
1KGP_hg19_INS_1MB.vcf.gz: {<<: *regions, path: simulations/1KGP_Regions/1KGP_hg19_INS_1MB.vcf.gz}
1KGP_hg19_IKZF4_1MB.vcf.gz: {<<: *regions, path: simulations/1KGP_Regions/1KGP_hg19_IKZF4_1MB.vcf.gz}
1KGP_hg19_GPR183_1MB.vcf.gz: {<<: *regions, path: simulations/1KGP_Regions/1KGP_hg19_GPR183_1MB.vcf.gz}
1KGP_hg19_DLK1_1MB.vcf.gz: {<<: *regions, path: simulations/1KGP_Regions/1KGP_hg19_DLK1_1MB.vcf.gz}
1KGP_hg19_16q23_1MB.vcf.gz: {<<: *regions, path: simulations/1KGP_Regions/1KGP_hg19_16q23_1MB.vcf.gz}
1KGP_hg19_TYK2_1MB.vcf.gz: {<<: *regions, path: simulations/1KGP_Regions/1KGP_hg19_TYK2_1MB.vcf.gz}
1KGP_hg19_APOE_1MB.vcf.gz: {<<: *regions, path: simulations/1KGP_Regions/1KGP_hg19_APOE_1MB.vcf.gz}
1KGP_hg19_AIRE_1MB.vcf.gz: {<<: *regions, path: simulations/1KGP_Regions/1KGP_hg19_AIRE_1MB.vcf.gz}
