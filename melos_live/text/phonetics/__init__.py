"""From words to phones and syllables."""
