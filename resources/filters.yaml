# The filters of genotype QC, in the order applied. Each key is a status in the QC tables.
# `label` names the step in the report's figure, and `reason` completes "Removed 3 people: they".
# `methods` goes into the report's methods, with the threshold of that key in `genetics.qc`.
keep:
  of: people
  label: Not listed
  reason: are not in the `keep` list
excluded:
  of: variants
  label: Negative position
  reason: have a negative position, by which PLINK excludes a variant
failed_filter:
  of: variants
  label: Failed FILTER
  reason: failed the file's own FILTER
multiallelic:
  of: variants
  label: Multiallelic
  reason: have more than two alleles
symbolic:
  of: variants
  label: Symbolic allele
  reason: have a symbolic allele
no_calls:
  of: variants
  label: No genotypes
  reason: have neither calls nor dosages
chromosome:
  of: variants
  label: X, Y and MT
  reason: are on X, Y or MT, while only autosomes are used (`sex_chromosomes`)
absent:
  of: people
  label: Not in every file
  reason: are absent from a file of autosomes
info:
  of: variants
  label: Poorly imputed
  reason: are poorly imputed (`qc.info`)
  methods: variants with an imputation quality below {:g}
sample_missing:
  of: people
  label: Missing calls
  reason: have too many missing calls (`qc.sample_missing`)
  methods: people with a share of missing calls above {:g}
variant_missing:
  of: variants
  label: Missing calls
  reason: have too many missing calls (`qc.variant_missing`)
  methods: variants with a share of missing calls above {:g}
hwe:
  of: variants
  label: Hardy-Weinberg
  reason: depart from Hardy-Weinberg equilibrium (`qc.hwe`)
  methods: variants with an exact Hardy-Weinberg p below {:g}{within} (Wigginton et al., 2005)
maf:
  of: variants
  label: Rare
  reason: are too rare (`qc.maf`)
  methods: variants with a minor allele frequency below {:g}
heterozygosity:
  of: people
  label: Heterozygosity
  reason: have an outlying heterozygosity (`qc.heterozygosity`)
  methods: people whose inbreeding coefficient lay over {:g} SDs from the mean
sex:
  of: people
  label: Sex mismatch
  reason: have an X chromosome that contradicts their recorded sex (`qc.sex`)
  methods: people whose heterozygosity on X contradicted their recorded sex
kinship:
  of: people
  label: Relatives
  reason: are related to someone who is kept (`qc.kinship`)
  methods: one of each pair with a KING kinship above {:g} (Manichaikul et al., 2010)
region:
  of: variants
  label: Outside the regions
  reason: lie outside the chosen `regions`
ld_r2:
  of: variants
  label: LD pruning
  reason: are in strong LD with another (`qc.ld_r2`)
  methods: one of each pair of variants with r² above {:g} within {window}
