"""Numerics only: arrays in, fitted estimators out."""
