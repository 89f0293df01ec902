"""The one error that is meant for users to read."""


class TachoscopeError(Exception):
    """Bad input or a failed file operation. The message gives the cause and the remedy."""
