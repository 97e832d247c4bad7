"""What `solver.solve` puts between an algorithm and its caller."""
