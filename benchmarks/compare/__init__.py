"""The product and PyVRP side by side, on the same instances, cores and time."""
