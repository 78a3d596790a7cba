"""Reading speech corpora into measured syllables."""
