"""Statistics on arrays: adjustment, folds, exchangeability and multiple testing."""
