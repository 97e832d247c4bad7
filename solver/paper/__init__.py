"""The simulated annealing of Yu et al. (2024), section 4."""
