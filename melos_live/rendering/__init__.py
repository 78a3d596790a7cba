"""This package turns texts, plans and whole shows into music without waiting for a real clock."""
