"""The PDF reports. Importing any module here loads Matplotlib."""
