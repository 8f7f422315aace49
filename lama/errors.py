"""Every error that the library raises on purpose."""


class LamaError(Exception):
    """Root of our errors. The message is one line that gives the cause and the remedy."""


class ReadError(LamaError):
    """A file cannot be read as a recording or as labels."""


class ParameterError(LamaError, ValueError):
    """A setting is invalid, or impossible for this recording."""


class StoreError(LamaError):
    """Saved work cannot be read or written."""


class Cancelled(LamaError):
    """The caller set the `cancel` event."""

    def __init__(self, message: str = "Cancelled.") -> None:
        super().__init__(message)
