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
