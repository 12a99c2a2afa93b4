"""How much of each brain measure the genotypes explain, and which measures share that."""
