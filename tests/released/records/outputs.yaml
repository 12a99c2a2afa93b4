# Release 4157321: each study's files, and their columns.
study:
  analyses/found/confounders.tsv: [variable, component, covariance_share, genetics_score_p, genetics_median_p,
    genetics_ks_p, imaging_score_p, imaging_median_p, imaging_ks_p, confounded]
  analyses/found/discoveries.tsv: [side, feature, p, q, selected, chrom, pos, counted_allele, other_allele,
    gene, genes]
  analyses/found/enrichment.tsv: [pathway, description, tested, selected, expected, p, q, genes, component]
  analyses/found/group_discoveries.tsv: [side, group, p, q, selected]
  analyses/found/model.json: null
  analyses/found/scores.tsv: [sample, component, genetics_score, imaging_score]
  analyses/found/splits.tsv: [split, test_r, p, converged]
  analyses/found/weights.tsv: [side, feature, component, weight, chrom, pos, counted_allele, other_allele,
    gene, genes]
  analyses/net/clump_selection.tsv: [trait, feature, frequency, score, stable, features, start, end, chrom,
    pos, gene, counted_allele, other_allele]
  analyses/net/error_bounds.tsv: [trait, threshold, stable, mean_selected, false_positive_bound, converged]
  analyses/net/folds.tsv: [trait, fold, train_r, test_r, test_r2, l1_ratio, ratio, lambda, selected, gap,
    converged]
  analyses/net/gene_selection.tsv: [trait, gene, frequency, score, stable]
  analyses/net/path.tsv: [trait, l1_ratio, ratio, lambda, selected, rejected, gap, converged, chosen]
  analyses/net/screening.tsv: [trait, rule, ratio, rejected]
  analyses/net/selection.tsv: [trait, feature, frequency, score, stable, direction, chrom, pos, gene,
    counted_allele, other_allele]
  analyses/net/tuning.tsv: [trait, l1_ratio, ratio, deviance, se]
  analyses/net/weights.tsv: [trait, side, feature, component, weight, effect, mean, chrom, pos, gene,
    counted_allele, other_allele]
  analyses/pursuit/clusters.tsv: [side, feature, component, cluster, weight, chrom, pos, counted_allele,
    other_allele, gene, genes]
  analyses/pursuit/components.tsv: [component, train_r, test_r, test_r_sd, p, genetics_features, imaging_features,
    sparsity, fusion, converged]
  analyses/pursuit/confounders.tsv: [variable, component, covariance_share, genetics_score_p, genetics_median_p,
    genetics_ks_p, imaging_score_p, imaging_median_p, imaging_ks_p, confounded]
  analyses/pursuit/fold_weights.tsv: [fold, side, feature, component, weight, chrom, pos, counted_allele,
    other_allele, gene, genes]
  analyses/pursuit/folds.tsv: [fold, component, train_r, test_r, sparsity, fusion, converged]
  analyses/pursuit/model.json: null
  analyses/pursuit/scores.tsv: [sample, component, genetics_score, imaging_score, genetics_held_out_score,
    imaging_held_out_score]
  analyses/pursuit/tuning.tsv: [fold, sparsity, fusion, score, error, converged, chosen]
  analyses/pursuit/weights.tsv: [side, feature, component, weight, loading, cross_loading, chrom, pos,
    counted_allele, other_allele, gene, genes]
  analyses/single/associations.tsv: [trait, feature, n, beta, se, statistic, p, q, significant, chrom,
    pos, gene, counted_allele, other_allele]
  analyses/single/inflation.tsv: [trait, tests, untestable, threshold, significant, lambda_gc]
  analyses/sparse/components.tsv: [component, train_r, test_r, test_r_sd, p, genetics_features, imaging_features,
    bound, converged]
  analyses/sparse/confounders.tsv: [variable, component, covariance_share, genetics_score_p, genetics_median_p,
    genetics_ks_p, imaging_score_p, imaging_median_p, imaging_ks_p, confounded]
  analyses/sparse/enrichment.tsv: [pathway, description, tested, selected, expected, p, q, genes, component]
  analyses/sparse/fold_weights.tsv: [fold, side, feature, component, weight, chrom, pos, counted_allele,
    other_allele, gene, genes]
  analyses/sparse/folds.tsv: [fold, component, train_r, test_r, bound, converged]
  analyses/sparse/model.json: null
  analyses/sparse/scores.tsv: [sample, component, genetics_score, imaging_score, genetics_held_out_score,
    imaging_held_out_score]
  analyses/sparse/stability.tsv: [side, feature, component, frequency, lower, upper, chrom, pos, counted_allele,
    other_allele, gene, genes]
  analyses/sparse/tuning.tsv: [fold, bound, score, error, converged, chosen]
  analyses/sparse/weights.tsv: [side, feature, component, weight, loading, cross_loading, frequency, lower,
    upper, chrom, pos, counted_allele, other_allele, gene, genes]
  cohort/confounders.tsv: [variable, side, pc, share, p, adjusted]
  cohort/samples.tsv: [sample, family, fold]
  comparison/methods.tsv: [analysis, method, test_r, test_r_sd, train_r, p, genetics_features, imaging_features,
    behind_best, behind_best_sd, converged]
  genetics/ancestry.tsv: [sample, PC1, PC2]
  genetics/qc.tsv: [of, step, removed, left]
  genetics/related.tsv: [sample_a, sample_b, kinship]
  genetics/samples.tsv: [sample, status, missing]
  genetics/variants.tsv: [variant, chrom, pos, counted_allele, other_allele, status, missing, hwe_p, maf,
    gene, genes]
  imaging/features.tsv: [sample, r0, r1, r2, r3, r4, r5, r6, r7]
  imaging/samples.tsv: [sample, status, missing]
  provenance.json: null
  report.html: null
applied:
  replication.tsv: [component, people, r, p]
  scores.tsv: [sample, component, genetics_score, imaging_score]
  variants.tsv: [variant, chrom, pos, counted_allele, other_allele, match]
regions:
  analyses/sparse/figures/weights_1.nii.gz: null
  analyses/sparse/fold_weights.tsv: [fold, side, feature, component, weight, chrom, pos, gene, n_variants,
    variance_share, region, label]
  analyses/sparse/weights.tsv: [side, feature, component, weight, loading, cross_loading, chrom, pos,
    gene, n_variants, variance_share, region, label]
  data/atlas.nii.gz: null
  data/cohort.bed: null
  data/cohort.bim: null
  data/cohort.fam: null
  data/covariates.csv: null
  data/genes.txt: null
  data/labels.tsv: [index, name]
  data/scans.tsv: [sample, image]
  data/truth.tsv: [side, name]
  imaging/features.tsv: [sample, Frontal_Sup_L, Frontal_Sup_R, Frontal_Mid_L, Frontal_Mid_R, Frontal_Orb_L,
    Frontal_Orb_R, Precentral_L, Precentral_R, Parietal_Sup_L, Parietal_Sup_R, Parietal_Inf_L, Parietal_Inf_R,
    Occipital_L, Occipital_R, Temporal_Sup_L, Temporal_Sup_R, Temporal_Inf_L, Temporal_Inf_R, Temporal_Pole_L,
    Temporal_Pole_R, Insula_L, Insula_R, Cingulum_L, Cingulum_R, Hippocampus_L, Hippocampus_R, Amygdala_L,
    Amygdala_R, Thalamus_L, Thalamus_R, Cerebellum_L, Cerebellum_R]
  imaging/samples.tsv: [sample, status, missing, coverage]
voxels:
  imaging/samples.tsv: [sample, status, missing, coverage]
  imaging/voxels.tsv: [feature, i, j, k, x, y, z, label, region]
connectome:
  imaging/edges.tsv: [feature, region_a, region_b]
  imaging/ica_components.nii.gz: null
  imaging/samples.tsv: [sample, status, missing, coverage]
