"""One athlete: their findings, training, sessions, FTP and weight."""
