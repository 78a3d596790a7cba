"""Training the parsers and the recogniser of languages."""
