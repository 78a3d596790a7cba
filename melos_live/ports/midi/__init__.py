"""This package sends and receives MIDI.

Each device is held by a process of its own, so that no driver can stall or crash the engine.
"""
