"""Keep the store's files from other local users, whatever folder it was given."""

import os
from contextlib import suppress
from pathlib import Path


def keep_private(path: Path, folder: bool = False) -> None:
    """Close a file or folder to other users, making it if it is missing.

    SQLite gives its side files a database's own permissions.
    """
    with suppress(OSError):  # a read-only disk, or another's file: using it will tell
        if folder:
            path.mkdir(mode=0o700, exist_ok=True)
        elif not path.exists():  # closing a file would drop this process's locks on it
            os.close(os.open(path, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
    for part in (path, Path(f"{path}-wal"), Path(f"{path}-shm")):
        with suppress(OSError):
            if (mode := part.stat().st_mode) & 0o077:
                part.chmod(mode & 0o700)
