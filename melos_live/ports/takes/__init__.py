"""Recording takes. The files are written by a process of their own, so that no disk can delay a note."""
