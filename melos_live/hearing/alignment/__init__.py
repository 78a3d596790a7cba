"""Finding a transcript in its recording."""
