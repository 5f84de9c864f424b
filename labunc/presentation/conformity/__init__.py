"""How decisions of conformity are presented."""
