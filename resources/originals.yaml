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
bxd.zip:
  repository: rqtl/qtl2data
  commit: 502f9627ecc72876d93de3b66439527ec3914536
  path: BXD/bxd.zip
  sha256: 64a5287f0fdbe67ba8313b0a63748cdb68e5cea3ba6c430c675ce4429cf140a7
integrated_call_samples_v3.20130502.ALL.panel:
  repository: generality/Kinship-testing
  commit: aead25f8a7aa50a5d179bc661a07a839b3675d86
  path: integrated_call_samples_v3.20130502.ALL.panel
  sha256: f064a70d2d4eadad9d0b8e03ac6e490988c64f8b6f01b576c4d42207e1c5d4f2
1KGP_hg19_PTPRC_1MB.vcf.gz: &regions
  repository: westonelison/CSE_284_Finemapping
  commit: beaeef493713ed970dbcc032c4acb3df3827964d
  path: simulations/1KGP_Regions/1KGP_hg19_PTPRC_1MB.vcf.gz
  sha256: d5fa1646d79786f21c75638bdb29b8d367f48cc0911a5f29da5aed3a177baabf
1KGP_hg19_BCL11A_1MB.vcf.gz:
  <<: *regions
  path: simulations/1KGP_Regions/1KGP_hg19_BCL11A_1MB.vcf.gz
  sha256: 6858338d44de02f4dd9c866a5862515c2cb77c19a696a4df989e2205f51c48f0
1KGP_hg19_IFIH1_1MB.vcf.gz:
  <<: *regions
  path: simulations/1KGP_Regions/1KGP_hg19_IFIH1_1MB.vcf.gz
  sha256: b8775fda3a4655439674697b23b649153e25d00ae3fd363d21390a33a79455b1
1KGP_hg19_CTLA4_1MB.vcf.gz:
  <<: *regions
  path: simulations/1KGP_Regions/1KGP_hg19_CTLA4_1MB.vcf.gz
  sha256: 0775ef93307ba4294687f7c08f679604e6dde19f8252380940de4727acbeb0f0
1KGP_hg19_CAMK4_1MB.vcf.gz:
  <<: *regions
  path: simulations/1KGP_Regions/1KGP_hg19_CAMK4_1MB.vcf.gz
  sha256: d2d25604d145673c0d11e1d46ac7c38a279f23599b3a7a5fea5a1c31d15b8fd9
1KGP_hg19_BACH2_1MB.vcf.gz:
  <<: *regions
  path: simulations/1KGP_Regions/1KGP_hg19_BACH2_1MB.vcf.gz
  sha256: 57d3234f7bb1034240e59178593b07a753f832f0d8feccd26aecb23517ae8c3e
1KGP_hg19_TNFAIP3_1MB.vcf.gz:
  <<: *regions
  path: simulations/1KGP_Regions/1KGP_hg19_TNFAIP3_1MB.vcf.gz
  sha256: e831badf937d7a2f9fee035605775f3e14b2b2e3f1bec82d7dfd27c8ed0857dc
1KGP_hg19_CFTR_1MB.vcf.gz:
  <<: *regions
  path: simulations/1KGP_Regions/1KGP_hg19_CFTR_1MB.vcf.gz
  sha256: 5a768bb01d24c8b317d216eeb3ddff22104510233f752c8986bd8d59c9ae30bb
1KGP_hg19_CEL_1MB.vcf.gz:
  <<: *regions
  path: simulations/1KGP_Regions/1KGP_hg19_CEL_1MB.vcf.gz
  sha256: 93bca33bc7628a77ae1272de1567477ab9b777458684f40a6afe92982ef73c76
1KGP_hg19_IL2RA_1MB.vcf.gz:
  <<: *regions
  path: simulations/1KGP_Regions/1KGP_hg19_IL2RA_1MB.vcf.gz
  sha256: e7ee9419d348b464f5f140c5856b09e6b6df390242b6b7db522e348f8b4501a2
1KGP_hg19_INS_1MB.vcf.gz:
  <<: *regions
  path: simulations/1KGP_Regions/1KGP_hg19_INS_1MB.vcf.gz
  sha256: 69843e4a582948b826edb544cf58bcd7a1d9db841d00c245e88cf7066ff54a5f
1KGP_hg19_IKZF4_1MB.vcf.gz:
  <<: *regions
  path: simulations/1KGP_Regions/1KGP_hg19_IKZF4_1MB.vcf.gz
  sha256: 81c946bd63114c95f374109bb6c673bb266be978210054cecb49cced13c2d3a1
1KGP_hg19_GPR183_1MB.vcf.gz:
  <<: *regions
  path: simulations/1KGP_Regions/1KGP_hg19_GPR183_1MB.vcf.gz
  sha256: 3ade9bbb7d921c9f436ab122d1c4ed7c8501428c6a8cd14beb441fb973966666
1KGP_hg19_DLK1_1MB.vcf.gz:
  <<: *regions
  path: simulations/1KGP_Regions/1KGP_hg19_DLK1_1MB.vcf.gz
  sha256: b558716473349f39fddb9d6b3af680f822f0a055078916a124186d1ac01a50f7
1KGP_hg19_16q23_1MB.vcf.gz:
  <<: *regions
  path: simulations/1KGP_Regions/1KGP_hg19_16q23_1MB.vcf.gz
  sha256: 11530cfdfde6490e077e16b7d6faaed77fed7bb9cceb90e4f771c23d7de9e72f
1KGP_hg19_TYK2_1MB.vcf.gz:
  <<: *regions
  path: simulations/1KGP_Regions/1KGP_hg19_TYK2_1MB.vcf.gz
  sha256: 015b937c9a16a3f2c3b5efbd230e0e76e44f6c5c86a735feb2e6db1c36b86f89
1KGP_hg19_APOE_1MB.vcf.gz:
  <<: *regions
  path: simulations/1KGP_Regions/1KGP_hg19_APOE_1MB.vcf.gz
  sha256: ce1c1a1d5e74fdef5bae399f40610781918b2baa6b2493dd51eab371b48b5a41
1KGP_hg19_AIRE_1MB.vcf.gz:
  <<: *regions
  path: simulations/1KGP_Regions/1KGP_hg19_AIRE_1MB.vcf.gz
  sha256: 3179eec04ffb5c2b50d6019c08b806f93a3e6f846c6689c5f9a061dd281ba2ee
