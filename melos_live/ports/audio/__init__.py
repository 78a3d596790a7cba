"""This port plays the built-in sounds, in processes of their own so as not to disturb the clock."""
