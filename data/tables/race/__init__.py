"""Read races: tables of lap times, splits or hourly counts, into each runner's passages."""
