"""The figures that the papers print. None is computed here."""

import math

_NAN = math.nan

# Means over folds on the four synthetic sets, by measure and method.
DU_SYNTHETIC = {
    # Du et al. (2018), Table 1.
    "du-tlp": {
        "train_r": {
            "L1-SCCA": (0.651, 0.831, 0.640, 0.672),
            "L1-NSCCA": (0.620, 0.805, 0.751, 0.650),
            "L1-S2CCA": (0.624, 0.830, 0.751, 0.543),
            "TLP-SCCA": (0.665, 0.836, 0.759, 0.683),
            "GL-S2CCA": (0.662, 0.847, 0.763, 0.688),
            "TGL-SCCA": (0.662, 0.846, 0.763, 0.688),
        },
        "test_r": {
            "L1-SCCA": (0.638, 0.835, 0.558, 0.666),
            "L1-NSCCA": (0.615, 0.809, 0.716, 0.664),
            "L1-S2CCA": (0.617, 0.834, 0.713, 0.552),
            "TLP-SCCA": (0.644, 0.838, 0.715, 0.683),
            "GL-S2CCA": (0.622, 0.833, 0.746, 0.678),
            "TGL-SCCA": (0.622, 0.834, 0.748, 0.680),
        },
    },
    # Du et al. (2016), Tables 1 and 2. Table 2's AUCs are not legible in the text at hand.
    "du-agn": {
        "train_r": {
            "L1-SCCA": (0.53, 0.21, 0.52, 0.48),
            "FL-SCCA": (0.52, _NAN, 0.55, 0.52),
            "NS-SCCA": (0.40, 0.19, 0.39, 0.40),
            "AGN-SCCA": (0.51, 0.25, 0.56, 0.51),
        },
        "test_r": {
            "L1-SCCA": (0.44, 0.24, 0.54, 0.43),
            "FL-SCCA": (0.24, _NAN, 0.48, 0.51),
            "NS-SCCA": (0.48, 0.23, 0.33, 0.30),
            "AGN-SCCA": (0.44, 0.16, 0.57, 0.44),
        },
    },
}
DU_SETS = ("data1", "data2", "data3", "data4")

# Mean training and held-out correlations: Table 2 of Du et al. (2018), Table 3 of Du et al. (2016).
DU_ADNI = {
    ("adni-vbm", "L1-SCCA"): (0.25, 0.20),
    ("adni-vbm", "L1-NSCCA"): (0.23, 0.13),
    ("adni-vbm", "L1-S2CCA"): (0.27, 0.27),
    ("adni-vbm", "TLP-SCCA"): (0.28, 0.27),
    ("adni-vbm", "GL-S2CCA"): (0.23, 0.18),
    ("adni-vbm", "TGL-SCCA"): (0.24, 0.22),
    ("adni-amyloid", "L1-SCCA"): (0.56, 0.53),
    ("adni-amyloid", "FL-SCCA"): (0.49, 0.47),
    ("adni-amyloid", "NS-SCCA"): (0.52, 0.45),
    ("adni-amyloid", "AGN-SCCA"): (0.59, 0.56),
}

# By groups and gamma: the excessive gap method's objective, relative gap and CPU seconds.
CHEN_TABLE_1 = {
    (40, 0.4): (8.8682e3, 2.6663e-15, 1.9767e-2),
    (40, 4.0): (8.8851e3, 1.6285e-8, 1.7907e-1),
    (500, 5.0): (1.1211e5, 4.9669e-8, 4.1094),
    (500, 10.0): (1.1219e5, 2.8e-7, 6.2159),
    (5000, 10.0): (1.1240e6, 9.0019e-7, 98.349),
    (5000, 20.0): (1.1245e6, 8.7364e-7, 172.64),
}

# The markers, genes and pathways that each method selects.
CHEN_YEAST = {
    "lasso": (173, 71, 50),
    "pathways": (121, 47, 32),
    "tree": (123, 66, _NAN),
    "pursuit": (_NAN, 61, _NAN),
}
CHEN_PATHWAY = "Terpenoid backbone biosynthesis"

GOSSMANN_PNC = {"genetics": 129, "imaging": 107}
"""Discoveries at q = 0.1."""

WANG_SPEED_UP = 406
"""The largest in figure 5.1."""

# The ten most frequently selected SNPs for each trait: Tables 5.1 and 5.2.
# fmt: off
WANG_TOP_TEN = {
    "EC_baseline": (
        "rs201890142", "chr19:15136345", "rs6672189", "rs429358", "rs369756382",
        "rs199536016", "rs200710055", "chr1:142545571", "rs76403280", "rs202036446"),
    "HIPP_baseline": (
        "rs12412466", "rs429358", "rs10831576", "rs151073945", "rs34173062",
        "rs71573413", "rs4825209", "rs4973360", "rs35055545", "rs2343398"),
    "EC_change": (
        "rs1317198", "rs1149952", "rs146156795", "rs2530339", "rs2912047",
        "rs12581794", "rs16946521", "rs9845573", "rs4308363", "rs17502999"),
    "HIPP_change": (
        "rs11636690", "rs74977559", "rs79543088", "rs7303977", "rs6605518",
        "rs34794713", "rs9518474", "rs7889210", "rs12646029", "rs149287207"),
}
# fmt: on
