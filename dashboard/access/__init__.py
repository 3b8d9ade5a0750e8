"""Who may make a request. What an athlete may then see is up to ``data/store/access.py``."""
