"""Speaking styles, as changes to an average model."""
