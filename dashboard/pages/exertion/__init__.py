"""Exertion: where a step test starts to feel hard."""
