"""This package turns spoken phrases into tunes. Only the planner imports the parts that decode."""
