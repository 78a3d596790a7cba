"""The beat that all voices share, and the sources that can rule it."""
