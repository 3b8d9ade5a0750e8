"""Clustering of sparsely sampled curves (James & Sugar, 2003)."""

from models.sparse_clustering.estimator import SparseCurveClustering

__all__ = ["SparseCurveClustering"]
