"""What all plots share: a canvas with axes, markers and mouse gestures."""
