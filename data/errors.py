"""The errors whose messages are meant for the user."""


class InputError(ValueError):
    """An error for a file, name or setting that cannot be used.

    The message gives the cause in plain words.
    """


CUT_SHORT = "The file is cut short or damaged. The records before the fault were kept."


class NotAnActivity(InputError):
    """An error for a file that may be sound, but is no recorded activity.

    It may be a course, settings or a list of friends.
    """
