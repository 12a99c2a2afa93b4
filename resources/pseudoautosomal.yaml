# Borders on the human X, from `plink2 --help split-par`: the last base of PAR1 in GRCh37 and in
# GRCh38, and the base before PAR2 in GRCh37 and in GRCh38.
[2699520, 2781479, 154931043, 155701382]
