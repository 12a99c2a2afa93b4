"""Groups, graphs and trees over features, for the penalties that need them."""
