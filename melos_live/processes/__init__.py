"""This package starts child processes, talks to them, watches them and starts them again."""
