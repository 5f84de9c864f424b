"""Evidence that needs no database: recomputed results, audit packs and self-validation."""
