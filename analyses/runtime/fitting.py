"""The process-wide settings under which models are fitted."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from sklearn.exceptions import ConvergenceWarning
from threadpoolctl import threadpool_limits

_lock = threading.Lock()
_settings = ExitStack()
_fits_running = 0


@contextmanager
def fitting() -> Iterator[None]:
    """Fit with one BLAS thread and without warnings.

    The matrices are small, and results carry notes. Jobs overlap, so the settings hold from the
    first to begin until the last ends.
    """
    global _fits_running
    with _lock:
        if not _fits_running:
            _settings.enter_context(threadpool_limits(1, "blas"))
            _settings.enter_context(warnings.catch_warnings())
            warnings.simplefilter("ignore", ConvergenceWarning)
        _fits_running += 1
    try:
        with threadpool_limits(1, "openmp"):  # this limit belongs to the calling thread
            yield
    finally:
        with _lock:
            _fits_running -= 1
            if not _fits_running:
                _settings.close()
