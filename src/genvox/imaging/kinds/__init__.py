"""One module for each value of `imaging.features`."""
