"""Units as people write them, their algebra and their conversion."""
