"""All voices share one beat, and one of several sources rules it."""
