"""This package sends and receives Open Sound Control over UDP."""
