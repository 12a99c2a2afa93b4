"""One folder for each family of analyses. `families` lists them."""
