"""The compiled core of the annealer. `records` describes its memory; `loop` is the place to start reading."""
