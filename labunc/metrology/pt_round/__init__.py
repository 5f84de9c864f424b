"""A proficiency-testing round, as its organiser evaluates it (ISO 13528)."""
