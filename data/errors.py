"""The error whose message is meant for the user."""


class InputError(ValueError):
    """A file, name or setting cannot be used. The message gives the cause in plain words."""
