"""Uncertainty from quality-control data and proficiency tests (Nordtest TR 537)."""
