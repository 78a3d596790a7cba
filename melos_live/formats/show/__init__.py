"""Show files."""
