"""The soak: many jobs through two APIs and several workers, while every part fails in turn."""
