"""Several sessions, or several athletes, on one chart."""
