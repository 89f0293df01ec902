"""The command line, one subcommand a file. Results go to stdout, messages to stderr."""
