"""The homogeneity of a batch of items (ISO 13528, annex B)."""
