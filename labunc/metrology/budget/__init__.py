"""Uncertainty budgets: the GUM framework (JCGM 100), Monte Carlo (JCGM 101) and several outputs (JCGM 102)."""
