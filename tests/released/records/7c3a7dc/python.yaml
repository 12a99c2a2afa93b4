# Release 7c3a7dc: the public names, and what their results hold.
SNAKEFILE: {}
InputError: {}
SparseCCA:
  arguments: (method='l1', *, n_components=1, bound=None, sparsity=None, fusion=None, smoothing=None,
    tau=None, singletons=None, ridge=None, grid=None, tie_sides=True, cv=5, x_groups=None, y_groups=None,
    x_graph=None, y_graph=None, x_tree=None, y_tree=None, units='relative', solver='fast', init=None,
    whiten=None, n_starts=1, tol=None, max_iter=2000, random_state=0)
  methods: {fit: '(X, y, groups=None)', transform: '(X, y=None)', score: '(X, y)'}
  attributes: [feature_names_in_, n_features_in_, x_weights_, y_weights_, x_clusters_, y_clusters_, converged_,
    n_iter_, best_params_, cv_results_, correlations_, y_loadings_, fit_transform, get_feature_names_out]
SparseClassifier:
  arguments: (method='lasso', *, ratio=0.1, lam=None, l1_ratio=None, groups=None, group_norm='l2', graph=None,
    tree=None, solver='auto', screening='auto', tol=0.0001, max_iter=20000)
  methods:
    fit: (X, y, covariates=None)
    score: (X, y, sample_weight=None, covariates=None)
    predict: (X, covariates=None)
    predict_proba: (X, covariates=None)
    decision_function: (X, covariates=None)
  attributes: [feature_names_in_, n_features_in_, classes_, weights_, coef_, intercept_, covariate_coef_,
    lam_, gap_, converged_, transform, fit_transform, get_support, get_feature_names_out]
SparseRegression:
  arguments: (method='lasso', *, ratio=0.1, lam=None, l1_ratio=None, groups=None, group_norm='l2', graph=None,
    tree=None, solver='auto', screening='auto', tol=0.0001, max_iter=20000)
  methods:
    fit: (X, y, covariates=None)
    score: (X, y, sample_weight=None, covariates=None)
    predict: (X, covariates=None)
  attributes: [feature_names_in_, n_features_in_, weights_, coef_, intercept_, covariate_coef_, lam_,
    gap_, converged_, transform, fit_transform, get_support, get_feature_names_out]
fdr_scca:
  arguments: (X, Y, q=0.1, procedure='default', seed=0, *, splits=1, joint=False, covariates=None, strata=None,
    families=None, preliminary=None, candidates=None)
  attributes: [x_selected, y_selected, x_pvalues, y_pvalues, x_qvalues, y_qvalues, x_weights, y_weights,
    converged]
lasso_path:
  arguments: (X, y, n_lambdas=100, min_ratio=0.05, tol=0.0001, **options)
  attributes: [lambdas, coefs, gaps, converged, rejected]
regression_path:
  arguments: (X, y, method='lasso', *, covariates=None, threads=1, **options)
  attributes: [lambdas, coefs, gaps, converged, rejected]
scan:
  arguments: (X, Y, *, chromosomes=None, positions=None, covariates=None, q=0.05, seed=0, families=None,
    ancestry=None, transform='rank_normal')
  attributes: [p, loci, traits, credible_sets, variants, inflation, ancestry_components, detectable, notes]
stability_selection:
  arguments: (X, y, method='lasso', *, subsamples=100, threshold=0.6, false_positives=1, seed=0, covariates=None,
    families=None, strata=None, threads=1, **options)
  attributes: [frequencies, scores, selected, false_positive_bound, converged]
  unpacks_to: [frequencies, scores, selected, false_positive_bound, converged]
univariate_tests:
  arguments: (X, y, *, covariates=None, loss='squared', threads=1)
  attributes: [n, beta, se, statistic, p]
