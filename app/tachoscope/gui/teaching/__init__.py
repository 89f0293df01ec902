"""Lessons, practice, playback, the simulator and the presentation mode."""
