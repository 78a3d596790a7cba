"""These are the kinds of thing that a voice plays. Each follows the protocol in `material.py`."""
