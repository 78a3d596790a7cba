"""Real things for tests to talk to. tests/conftest.py offers each as a fixture."""
