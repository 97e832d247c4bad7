"""`algorithm: exact`: the paper's mixed-integer model, reformulated, on HiGHS."""
