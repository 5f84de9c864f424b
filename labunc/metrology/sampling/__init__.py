"""Uncertainty from sampling, by the duplicate method."""
