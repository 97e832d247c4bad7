"""For long routes: searching on chains of stops in place of single ones, and ordering each trip apart."""
