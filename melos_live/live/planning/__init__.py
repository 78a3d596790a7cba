"""Voices ask the planner for phrases here. In real time it runs in another process."""
