"""Race pacing: strategies, one runner against them, forecasts and plans."""
