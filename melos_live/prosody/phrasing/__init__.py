"""Where the boundaries and accents fall."""
