"""Consumers' and producers' risks (JCGM 106, clause 9)."""
