"""Tables 3 to 7 of Yu et al. (2024) measured again, and how tight the proven bounds are."""
