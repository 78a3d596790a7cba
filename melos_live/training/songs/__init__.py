"""This package reads real songs, and learns from them what makes a tune."""
