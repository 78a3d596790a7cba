"""From characters to written words and sentences."""
