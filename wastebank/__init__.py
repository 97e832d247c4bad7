"""Plans a city's waste collection."""
