"""Seeded synthetic instances, for the demo, the tests and the benchmarks."""
