"""The labelling algorithm for shortest tours under resource limits. Only `algorithm: exact` compiles it."""
