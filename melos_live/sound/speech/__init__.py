"""The light speaking voice."""
