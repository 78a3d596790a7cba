"""Text comes in here, whole or in fragments, and is cut into sentences."""
