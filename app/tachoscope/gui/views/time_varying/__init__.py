"""The time-varying panel: a time-frequency image over beat-by-beat curves."""
