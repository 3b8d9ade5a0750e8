"""``python app.py`` serves the dashboard, and ``app:server`` is its WSGI application."""

import sys

if __name__ == "__main__":
    from dashboard.cli import main

    sys.exit(main(["serve", *sys.argv[1:]]))
else:
    from dashboard.application import create_server

    server = create_server()
