"""scikit-fda, scikit-learn, SciPy and pandas take seconds to import, so they load on first use."""

import threading

SLOW_IMPORTS = threading.RLock()
"""Hold this around such an import: two threads importing them at once can see half a module."""
