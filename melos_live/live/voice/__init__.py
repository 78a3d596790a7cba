"""A voice queues its materials, keeps them planned, and plays them on the clock."""
