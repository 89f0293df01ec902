"""The live Poincaré plot and the figures beside it."""
