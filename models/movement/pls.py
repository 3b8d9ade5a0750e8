"""Penalised multi-class PLS from cross-products, for many folds and penalties at once.

The paper's method is ordinary PLS on ``AΨL⁻ᵀ``, where ``LLᵀ = Ψ + λP``. In a basis that makes Ψ the
identity and P diagonal, that only rescales the columns. So every λ shares one ``XᵀX``, and differs
in a diagonal *metric* ``1 / (1 + λ roughness)``. The recursion is Dayal and MacGregor's kernel
algorithm, which deflates ``XᵀY`` alone and gives the same scores as regression deflation.

scikit-fda's ``FPLS`` allows no more components than response columns, and the paper needs more.
"""

from collections.abc import Callable

import numpy as np

_RANK_TOLERANCE = 1e-11


def pls_rotations(
    cross: np.ndarray,
    scatter_times: Callable[[np.ndarray], np.ndarray],
    metrics: np.ndarray,
    n_components: int,
    total_scatter: float,
) -> np.ndarray:
    """Fit PLS for every fold and penalty, and return the rotations R that give its scores.

    R is (folds, penalties, components, columns), and the scores ``XRᵀ`` are orthonormal. ``cross``
    is each fold's centred ``YᵀX``, (folds, responses, columns), and ``metrics`` is (penalties,
    columns). ``scatter_times`` multiplies (folds, penalties, columns) vectors by their fold's
    centred ``XᵀX``, whose trace is about ``total_scatter``. A component beyond the rank of the data
    is 0.
    """
    cross = np.repeat(cross[:, None], len(metrics), axis=1)
    rotations = np.zeros((*cross.shape[:2], n_components, cross.shape[-1]))
    loadings = np.zeros_like(rotations)
    for component in range(n_components):
        weighted = cross * metrics[:, None, :]
        response = _leading_eigenvectors(weighted @ cross.swapaxes(-1, -2))
        weights = (response[..., None, :] @ weighted)[..., 0, :]
        overlap = loadings[:, :, :component] @ weights[..., None]
        rotation = weights - (overlap.swapaxes(-1, -2) @ rotations[:, :, :component])[..., 0, :]
        loading = scatter_times(rotation)

        scatter = np.vecdot(rotation, loading)
        alive = scatter > _RANK_TOLERANCE * total_scatter * np.vecdot(weights, weights)
        scale = (alive / np.sqrt(np.where(alive, scatter, 1)))[..., None]
        rotations[:, :, component] = rotation = rotation * scale
        loadings[:, :, component] = loading = loading * scale
        cross -= (cross @ rotation[..., None]) * loading[..., None, :]
    return rotations


def _leading_eigenvectors(matrices: np.ndarray) -> np.ndarray:
    """Return the eigenvector of each symmetric matrix's largest eigenvalue.

    Three classes give 2 × 2 matrices, which a formula solves far faster than LAPACK.
    """
    if matrices.shape[-1] != 2:
        return np.linalg.eigh(matrices).eigenvectors[..., -1]
    angle = np.arctan2(2 * matrices[..., 0, 1], matrices[..., 0, 0] - matrices[..., 1, 1]) / 2
    return np.stack([np.cos(angle), np.sin(angle)], axis=-1)
