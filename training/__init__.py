"""Trains and cross-validates the networks that label beats. `python -m training.train` runs it all."""
