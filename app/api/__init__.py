"""The HTTP API. It checks and stores jobs and reads their results; it never searches and never imports numba."""
