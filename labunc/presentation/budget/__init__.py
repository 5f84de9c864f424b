"""How a budget is presented."""
