"""One reader a format. `reading.read_recording` picks the reader by the content of the file."""
