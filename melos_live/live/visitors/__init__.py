"""This package finds the turns of visitors, and remembers them."""
