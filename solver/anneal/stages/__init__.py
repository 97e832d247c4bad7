"""What is annealed, when and how hot. `solver.anneal.search` runs these in order."""
