"""The default algorithm: simulated annealing over ruin-and-recreate moves."""
