"""A show runs by itself on its cues, which act at a moment, and its mappings, which follow a value."""
