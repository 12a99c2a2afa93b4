"""One cohort from all inputs: the join by ID, covariates and folds."""
