"""What every other folder stands on: matrices, errors, notes, limits and job plumbing."""
