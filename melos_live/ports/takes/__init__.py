"""This package records takes. A process of its own writes the files, so that no disk can delay a note."""
