"""The engine holds the voices, their controls and the clock."""
