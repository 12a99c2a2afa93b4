# Release 7c3a7dc: the first study's files, and their columns.
analyses/found/confounders.tsv: [variable, component, covariance_share, genetics_score_p, genetics_median_p,
  genetics_ks_p, imaging_score_p, imaging_median_p, imaging_ks_p, confounded]
analyses/found/discoveries.tsv: [side, feature, p, q, selected, chrom, pos, counted_allele, other_allele]
analyses/found/group_discoveries.tsv: [side, group, p, q, selected]
analyses/found/model.json: null
analyses/found/scores.tsv: [sample, component, genetics_score, imaging_score]
analyses/found/scoring/component_1.txt.gz: null
analyses/found/splits.tsv: [split, test_r, p, converged]
analyses/found/weights.tsv: [side, feature, component, weight, chrom, pos, counted_allele, other_allele]
analyses/loci/credible_sets.tsv: [locus, variant, p, probability, chrom, pos, counted_allele, other_allele]
analyses/loci/inflation.tsv: [test, lambda_gc]
analyses/loci/loci.tsv: [locus, chrom, start, end, lead, p, q, selected, variants, test, lead_p, genome_wide,
  given_locus, credible_variants, traits, lead_pos, counted_allele, other_allele, nearest_gene, genes]
analyses/loci/model.json: null
analyses/loci/traits.tsv: [locus, feature, beta, se, p, q, selected, n]
analyses/loci/variants.tsv.gz: null
analyses/net/folds.tsv: [trait, fold, train_r, test_r, test_r2, ratio, lambda, selected, gap, converged]
analyses/net/model.json: null
analyses/net/path.tsv: [trait, ratio, lambda, selected, rejected, gap, converged, chosen]
analyses/net/scoring/component_1.txt.gz: null
analyses/net/screening.tsv: [trait, rule, ratio, rejected]
analyses/net/tuning.tsv: [trait, ratio, deviance, se]
analyses/net/weights.tsv: [trait, side, feature, component, weight, effect, mean, chrom, pos, counted_allele,
  other_allele]
analyses/single/associations.tsv: [trait, feature, n, beta, se, statistic, p, q, significant, chrom, pos,
  counted_allele, other_allele]
analyses/single/inflation.tsv: [trait, tests, untestable, threshold, significant, lambda_gc]
cohort/confounders.tsv: [variable, side, pc, share, p, adjusted]
cohort/samples.tsv: [sample, family, fold]
columns.json: null
dataset_description.json: null
export/files.tsv: [trait, file, fitted]
export/r0.tsv.gz: null
export/r0.tsv.gz-meta.yaml: null
genetics/ancestry.tsv: [sample, PC1, PC2]
genetics/qc.tsv: [of, step, removed, left]
genetics/related.tsv: [sample_a, sample_b, kinship]
genetics/samples.tsv: [sample, status, missing, inbreeding, sex, genetic_sex, x_inbreeding]
genetics/variants.tsv: [variant, chrom, pos, counted_allele, other_allele, status, missing, hwe_p, maf]
imaging/features.tsv: [sample, r0, r1, r2, r3, r4, r5]
imaging/samples.tsv: [sample, status, missing]
provenance.json: null
report.html: null
