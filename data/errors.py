"""The errors whose messages are meant for the user."""


class InputError(ValueError):
    """A file, name or setting cannot be used. The message gives the cause in plain words."""


CUT_SHORT = "The file is cut short or damaged. The records before the fault were kept."


class NotAnActivity(InputError):
    """The file may be sound, but it is something else: a course, settings, a list of friends."""
