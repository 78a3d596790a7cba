"""The files of models and styles."""
