"""One module a method: arrays in, typed results out. `catalogue` describes every index."""
