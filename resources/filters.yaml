# The filters of genotype QC, in the order applied. Each key is a status in the QC tables.
# `label` names the step in the report's figure, and `reason` completes "Removed 3 people: they".
# `methods` goes into the report's methods, with the threshold of that key in `genetics.qc`.
keep:
  of: people
  label: Not listed
  reason: are not in the `keep` list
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
  reason: have neither GT nor DS
chromosome:
  of: variants
  label: X, Y and MT
  reason: are on X, Y or MT, while only autosomes are used (`sex_chromosomes`)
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
