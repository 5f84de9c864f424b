"""Precision experiments: repeatability and intermediate precision by analysis of variance (ISO 5725)."""
