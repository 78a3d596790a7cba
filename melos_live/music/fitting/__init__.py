"""These modules find the beat, the key and the most song-like phrases in what was said."""
