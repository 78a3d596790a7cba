"""The synthesizer that sings vowels."""
