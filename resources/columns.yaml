# What every column of every result table means. Each study's columns.json is made from this file,
# and so is docs/columns.md, by `make docs`. A name with * is a pattern, and `of` names the families
# of analyses that write a group's files.

shared:
  sample: The person's ID.
  side: "`genetics` or `imaging`."
  feature: The name of a variant, a gene-wise component or a brain measure.
  variant: The variant's ID.
  trait: The trait's name.
  component: The component, counted from 1.
  fold: The outer fold, counted from 1. Fold 0 is the final model, which is fitted to everyone.
  converged: Whether the fits behind this row converged.
  chrom: The chromosome.
  pos: The position in base pairs, counted from 1.
  counted_allele: The allele that is counted, and that effects refer to.
  other_allele: The other allele.
  gene: The gene that the feature lies in.
  genes: All genes that it lies in.
  n_variants: How many variants a gene-wise component is made from.
  variance_share: The share of their variance that it explains.
  region: The brain region.
  label: The region's value in the atlas.
  region_[ab]: The regions at the two ends of an edge.
  "[ijk]": A voxel's indices, counted from 0.
  "[xyz]": A voxel's place, in millimetres.
  hemisphere: The hemisphere.
  vertex: The vertex, counted from 0.
  measure: The map or measure that the value comes from, such as thickness.

parameters: &parameters
  "*sparsity": A parameter of the method. With `genetics_` or `imaging_` before it, it is that side's.
  "*bound": &parameter A parameter of the method, likewise.
  "*fusion": *parameter
  "*smoothing": *parameter
  "*tau": *parameter
  "*singletons": *parameter
  "*ridge": *parameter
  "*size": How many features `auto` may keep, likewise.
  whiten: Whether the imaging side is whitened.

groups:
  Genotypes:
    genetics/variants.tsv:
      rows: variant of the input, in genome order
      status: "`kept`, or the first filter that removed it."
      missing: The share of people without a call.
      hwe_p: The p-value of the exact test of Hardy-Weinberg equilibrium.
      maf: The frequency of the rarer allele.
      info: The imputation quality.
    genetics/samples.tsv:
      rows: genotyped person
      status: "`kept`, or the first filter that removed them."
      missing: The share of their calls that is missing.
      inbreeding: The inbreeding coefficient F, on the autosomes.
      sex: The recorded sex.
      genetic_sex: The sex that the X chromosome shows.
      x_inbreeding: The inbreeding coefficient on X.
    genetics/related.tsv:
      rows: pair with a kinship above 0.0442, before anyone is removed. It is empty where `qc.kinship` is null
      sample_[ab]: The two people.
      kinship: KING's kinship coefficient.
    genetics/ancestry.tsv:
      rows: person
      PC*: An ancestry component, of unit length.
    genetics/qc.tsv:
      rows: step of QC
      of: "`people` or `variants`."
      step: The filter, or `input`.
      removed: How many it removed.
      left: How many were left.

  Brain measures:
    imaging/features.tsv:
      rows: person, for tables, FreeSurfer, regions, and connectomes of up to 20 million cells
      "*": A brain measure, before the covariates are regressed out.
    imaging/whole_brain.tsv:
      rows: person, for FreeSurfer
      "*": A measure from the header of aseg.stats, such as `eTIV`.
    imaging/voxels.tsv: {rows: voxel}
    imaging/vertices.tsv: {rows: vertex}
    imaging/edges.tsv: {rows: edge of a connectome}
    imaging/samples.tsv:
      rows: person with brain measures
      status: "`kept`, `missing`, `failed` or `listed`."
      missing: The share of their measures that is missing.
      coverage: The share of their voxels, vertices or cells that could be used.

  The cohort:
    cohort/samples.tsv:
      rows: analysed person
      family: A number that relatives share.
      fold: The outer fold that holds the person out, or 0 if the people are too few for folds.
      ancestry_*: An ancestry component that the genotypes call for, beside the covariates and relatives.
      imaging_id: The person's ID among the brain measures, where it differs.
    cohort/harmonised.tsv:
      rows: person, with `harmonise` and up to 20 million cells
      "*": A brain measure, as harmonised on the whole cohort.
    cohort/confounders.tsv:
      rows: external variable and principal component
      variable: The variable.
      pc: The side's principal component.
      share: The share of that component's variance that the variable explains.
      p: The p-value of that share.
      adjusted: Whether the covariates were regressed out first.

  The scan:
    of: [scan]
    loci.tsv:
      rows: locus, strongest first
      locus: &locus The locus, numbered along the genome.
      start: The position of its first variant.
      end: The position of its last variant.
      lead: Its variant with the most evidence.
      p: The p-value that any of its variants has an effect.
      q: The lowest false discovery rate at which it is selected.
      selected: Whether it is selected.
      variants: How many variants it holds.
      test: The test that found the lead variant.
      lead_p: The lead variant's combined p-value.
      genome_wide: Whether `lead_p` is at most 5e-8.
      given_locus: A stronger locus in LD with this one, given which its p-values are taken.
      credible_variants: The size of a selected locus's credible set.
      traits: How many measures are selected for it.
      lead_pos: The lead variant's position.
      nearest_gene: The gene nearest to a selected lead variant, within 500 kb.
      genes: The genes of the credible set.
    traits.tsv:
      rows: selected locus and measure
      locus: *locus
      beta: The lead variant's effect for each counted allele.
      se: Its standard error.
      p: Its p-value.
      q: The lowest false discovery rate at which it is selected, allowing for the choice of loci.
      selected: Whether it is selected.
      n: How many people have both values.
    credible_sets.tsv:
      rows: variant in a selected locus's 95% credible set
      locus: *locus
      p: The variant's combined p-value.
      probability: The probability that it is the cause, if one variant is.
    variants.tsv.gz:
      rows: variant
      locus: *locus
      p: The combined p-value, which allows for the number of measures.
      p_*: The p-value of one test.
    inflation.tsv:
      rows: test
      test: The test.
      lambda_gc: &inflation The genomic inflation, which is near 1 when most variants have no effect.

  Heritability:
    of: [heritability]
    heritability.tsv:
      rows: measure
      h2: The share of its variance, beside the covariates, that the genotypes explain. By chance it can fall outside 0 to 1.
      se: Its standard error.
      p: The one-sided p-value against no heritability.
      q: The lowest false discovery rate at which it is selected.
      selected: Whether it is selected as heritable.
      n: How many people have the measure.
      home: &home The share that the members of a family have in common beside their genes.
      home_se: Its standard error.
      h2_beside_home: In a pedigree, the heritability once what siblings share has its own term.
      ranked: Whether the measure was rank-normalised.
    mean.tsv:
      rows: analysis
      features: How many measures have an estimate.
      h2: Their mean heritability.
      se: Its standard error, which allows for the measures' correlations.
      home: *home
      home_se: Its standard error.
      p: The one-sided p-value against a mean heritability of zero.
      variants: How many variants the relationship matrix is made from.
      ancestry_components: How many ancestry components were added to the covariates.
    correlations.tsv:
      rows: pair of measures
      feature_[ab]: The two measures.
      rg: Their genetic correlation, held between -1 and 1. It is NA unless both have a positive genetic variance.
      se: Its standard error.

  Sparse CCA and fdr:
    of: [scca, fdr]
    weights.tsv:
      rows: feature with a weight in the final model
      weight: The weight, on z-scored features. For `fdr` it is the correlation with the other side's variate, scaled to unit length.
      loading: The feature's correlation with its own side's score.
      cross_loading: Its correlation with the other side's score.
      <<: &resampled
        frequency: The share of subsamples that select the feature.
        lower: The lower end of the weight's 95% interval.
        upper: Its upper end.
    scores.tsv:
      rows: person and component
      "*_held_out_score": A side's score, from the fold that never saw the person.
      "*_score": A side's score in the final model.
    confounders.tsv:
      rows: external variable and component
      variable: The variable.
      covariance_share: The share of the two scores' covariance that runs through it.
      "*_score_p": The p-value of its association with a side's score.
      "*_median_p": The median p-value of its association with a side's selected features.
      "*_ks_p": The p-value that the selected features go with it more than others do.
      confounded: Whether the component may be confounded by it.
    enrichment.tsv:
      rows: pathway and component
      pathway: The pathway.
      description: Its description.
      tested: How many of its genes were tested.
      selected: How many of those were selected.
      expected: How many chance would select.
      p: The one-sided hypergeometric p-value.
      q: &bh The lowest false discovery rate at which it is selected.
      genes: The selected genes.

  Sparse CCA:
    of: [scca]
    components.tsv:
      rows: component
      <<: [*parameters, &held_out {
        train_r: The final model's correlation in the people it was fitted to.,
        test_r: The mean held-out correlation over the outer folds.,
        test_r_sd: Its standard deviation over the folds.,
        p: The permutation p-value.,
        "*_features": How many features a side has in the final model.}]
    folds.tsv:
      rows: outer fold and component
      train_r: The correlation in the training people.
      test_r: The correlation in the held-out people.
      <<: *parameters
    fold_weights.tsv:
      rows: fold and feature with a weight
      weight: &weight The weight, on z-scored features.
    loadings.tsv:
      rows: brain measure and component, for `auto` and with `whiten`
      loading: The measure's correlation with the imaging score.
      cross_loading: Its correlation with the genetic score.
    tuning.tsv:
      rows: fold and cell of the grid
      score: The cell's score in tuning.
      error: Its standard error.
      chosen: Whether the fold uses this cell.
      <<: *parameters
    stability.tsv:
      rows: feature that any subsample selected
      <<: *resampled
    clusters.tsv:
      rows: feature that `pursuit` selects
      cluster: The set of equal weights that it belongs to.
      weight: *weight

  Methods compared:
    comparison/methods.tsv:
      rows: sparse CCA analysis, where there are several
      analysis: The analysis's name.
      method: Its method.
      behind_best: How far its held-out correlation lies behind the best one's, on the same folds.
      behind_best_sd: The standard deviation of that gap.
      <<: *held_out

  fdr:
    of: [fdr]
    discoveries.tsv:
      rows: tested feature
      <<: &claim
        p: Its p-value.
        q: *bh
        selected: Whether it is a discovery.
    group_discoveries.tsv:
      rows: gene or region with a tested feature
      group: The gene or region.
      <<: *claim
    splits.tsv:
      rows: split
      split: The split, counted from 1.
      test_r: The preliminary fit's correlation in the people it never saw.
      p: Its permutation p-value.

  Regression:
    of: [regression]
    weights.tsv:
      rows: trait and feature with a weight in the final model
      weight: The weight, in standard deviations of both.
      effect: The effect for each counted allele, in the trait's units or in log odds.
      mean: The feature's mean.
    folds.tsv:
      rows: trait and outer fold
      train_r: The correlation, in the training people, of what the covariates leave of the trait with what the features add. It is 0 for an empty model.
      test_r: The same in the held-out people.
      test_r2: The share of their remaining deviance that the features explain.
      <<: &step
        l1_ratio: &l1_ratio The L1 norm's share of the penalty.
        ratio: &ratio The penalty, as a share of the least that selects nothing.
        lambda: The penalty itself.
        selected: How many features have a weight.
        gap: The relative duality gap.
    tuning.tsv:
      rows: trait and point of the final model's grid
      l1_ratio: *l1_ratio
      ratio: *ratio
      deviance: The mean validation deviance.
      se: Its standard error.
    path.tsv:
      rows: trait and step of the final model's path
      rejected: &rejected The share of features that screening kept from the solver.
      chosen: Whether this step is the final model.
      <<: *step
    screening.tsv:
      rows: screening rule and step. The lasso gives all six rules for its first trait, and other methods the rule in use
      rule: The rule.
      ratio: *ratio
      rejected: *rejected
    selection.tsv:
      rows: trait and feature that any half-sample selected, best first
      direction: The usual sign of its weight.
      <<: &votes
        frequency: The share of half-samples that select it.
        score: The mean `ratio` at which it enters, which breaks ties.
        stable: Whether its frequency reaches the threshold.
    gene_selection.tsv:
      rows: trait and gene
      <<: *votes
    clump_selection.tsv:
      rows: trait and clump of features in LD, for the best 200
      feature: The clump's lead feature.
      features: How many features it holds.
      start: The position of the first.
      end: The position of the last.
      <<: *votes
    error_bounds.tsv:
      rows: trait
      threshold: The frequency from which a feature is stable.
      stable: How many are.
      mean_selected: How many a half-sample selects on average.
      false_positive_bound: The bound on the expected number of false ones among the stable.
    associations.tsv:
      rows: univariate test, smallest p first
      n: How many people have both values.
      beta: The effect for each counted allele.
      se: Its standard error.
      statistic: Student's t, or Wald's z.
      p: The p-value.
      q: Benjamini and Hochberg's q-value. It is an upper bound if rows are left out.
      significant: Whether p is at most the threshold.
    inflation.tsv:
      rows: trait of the univariate tests
      tests: How many features were tested.
      untestable: How many could not be.
      threshold: The p-value that counts as significant.
      significant: How many reach it.
      lambda_gc: *inflation

  Summary statistics:
    export/files.tsv:
      rows: exported trait
      file: Its file.
      fitted: Whether the trait was fitted to the same genotypes, which makes its p-values optimistic.
    export/*.tsv.gz:
      rows: variant that passed QC
      chromosome: The chromosome. X is 23, Y is 24, and the mitochondria are 25.
      base_pair_location: The position, counted from 1.
      effect_allele: The allele that `beta` refers to.
      beta: The effect for each such allele.
      standard_error: Its standard error.
      effect_allele_frequency: That allele's frequency in the people who were tested. A male has one allele on X and Y.
      p_value: The p-value.
      variant_id: The chromosome, position, reference allele and alternative allele. NA where the genotypes do not say which is the reference.
      rsid: The rsID, where the variant's ID holds one.
      n: How many people were tested.

  Replication:
    applied/*/replication.tsv:
      rows: component, trait or locus of the model
      people: How many people were tested.
      r: The correlation of the genetic score with the imaging score or the trait, beyond the covariates.
      r2: The share of the trait's remaining variance that the score predicts, without being refitted.
      auc: The chance that a case has a higher score than a control.
      p: The one-sided p-value.
      locus: The locus's number in the first study.
      test: The test that found it there.
      lead: Its lead variant.
      beta: That variant's effect on the locus's imaging score.
      se: Its standard error.
      q: The lowest false discovery rate at which the locus replicates.
      replicated: Whether p is at most 0.05.
    applied/*/scores.tsv:
      rows: person and component, trait or locus
      "*_score": A side's score, less the covariates.
    applied/*/variants.tsv:
      rows: variant of the model
      match: How it matches a variant of this cohort. Only `same`, `swapped`, `flipped` and `flipped_swapped` are used.
