"""Results as records and tables, for the command line, the API and the clipboard."""
