"""Starting a child process, talking to it, watching it and starting it again."""
