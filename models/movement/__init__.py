"""Classify curves with repeated measures (Aguilera-Morillo & Aguilera, 2020)."""

from models.movement.discriminant import FunctionalDiscriminant
from models.movement.ordered import OrderedCurveClassifier

__all__ = ["FunctionalDiscriminant", "OrderedCurveClassifier"]
