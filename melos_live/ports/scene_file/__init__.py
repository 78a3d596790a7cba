"""This port keeps the scenes in a file that people can edit."""
