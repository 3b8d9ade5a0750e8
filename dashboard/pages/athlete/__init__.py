"""One athlete: their sessions, FTP and weight."""
