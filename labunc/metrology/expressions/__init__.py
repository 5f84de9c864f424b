"""Users' equations: parsed into a tree, compiled to a tape, and never run as code."""
