"""Functional ordinal logistic regression (Jacques & Samardžić, 2022)."""

from models.ordinal.estimator import FunctionalOrdinalRegression, SeparationWarning

__all__ = ["FunctionalOrdinalRegression", "SeparationWarning"]
