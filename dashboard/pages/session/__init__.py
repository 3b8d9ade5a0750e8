"""One session: every channel, raw and smoothed."""
