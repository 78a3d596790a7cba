"""The controls are listed, parsed, kept and moved here."""
