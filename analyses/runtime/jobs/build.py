"""The identity of this Formcurve's code.

Fits are pickled, so only a worker with the same code may take one.
"""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path


@cache
def build() -> str:
    """The version, and a hash of the code that fits run, which can change within a version."""
    root, digest = Path(__file__).parents[3], hashlib.sha256()
    files = (path for top in ("analyses", "data", "models") for path in (root / top).rglob("*.py"))
    for path in sorted(files, key=lambda path: path.parts):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{version('formcurve')}+{digest.hexdigest()[:8]}"
