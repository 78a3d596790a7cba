"""The controls: their table, how their values are read, and what each voice has them set to."""
