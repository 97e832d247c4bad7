"""From a problem to the kernels' records, once, before the search."""
