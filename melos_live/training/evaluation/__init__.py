"""Scoring the models on speech that they were not trained on."""
