"""One voice: its texts on their way from the queue to the clock."""
