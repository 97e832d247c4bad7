"""Prim's algorithm with a penalty at each stop, for the Lagrangian ascent."""
