"""Races: from a table of lap times, splits or hourly counts to each runner's passages."""
