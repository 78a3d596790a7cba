"""The `source` sound plays a recorded voice itself, and bends it to the controls."""
