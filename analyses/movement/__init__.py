"""Tell conditions apart from gait and sensor curves."""
