"""The model, the algorithms and the file formats. Knows no Redis and no HTTP server."""
