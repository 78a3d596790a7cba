"""A scene stores every voice's controls and last text under a name."""
