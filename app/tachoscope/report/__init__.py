"""Results as records, tables, charts, PDF reports and exports, for the window, the command line and the API."""
