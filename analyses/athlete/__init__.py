"""An athlete’s profile, FTP, zones and single sessions."""
