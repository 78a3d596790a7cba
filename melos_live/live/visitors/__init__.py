"""This package finds the turns of visitors, remembers them, and answers them."""
