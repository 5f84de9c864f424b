"""Decisions of conformity with a specification (JCGM 106, ISO 4259, ILAC G8)."""
