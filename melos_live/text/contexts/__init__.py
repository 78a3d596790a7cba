"""What the models are told about each syllable."""
