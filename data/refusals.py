"""What the readers say about a file that is no activity, or only part of one."""

from data.errors import InputError

CUT_SHORT = "The file is cut short or damaged. The records before the fault were kept."


class NotAnActivity(InputError):
    """The file may be sound, but it is something else: a course, settings, a list of friends."""
