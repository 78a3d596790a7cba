"""Asking the planner for phrases, in another process."""
