"""The one error that users are meant to read."""


class InputError(ValueError):
    """Bad input. The message is plain text that names the cause and the cure."""
