"""Bayesian mixed-effects delay models of perceived exertion (Huebner and others, 2014)."""

from models.delay.estimator import DelayModel

__all__ = ["DelayModel"]
