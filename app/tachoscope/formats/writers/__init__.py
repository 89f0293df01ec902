"""Writers of files that other programs, and Tachoscope itself, can read."""
