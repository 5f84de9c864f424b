"""Calibration curves, and the values read from them."""
