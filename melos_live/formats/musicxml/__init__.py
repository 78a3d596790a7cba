"""Scores for singers and players, as MusicXML."""
