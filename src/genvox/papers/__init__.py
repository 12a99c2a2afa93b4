"""The experiments of the five papers, to be rerun and set beside the published results."""
