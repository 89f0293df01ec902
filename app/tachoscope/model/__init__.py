"""A review and all that can be done to it, with no Qt: the window and the command line both build on this."""
