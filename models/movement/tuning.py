"""Leave each subject out, for every penalty and number of components in one pass.

Nothing is refitted from the rows. A fold's cross-products are those of all rows less those of its
subject, and the first q components of a PLS fit are the fit with q components. LDA's distances
nest in the same way, through one Cholesky factor.
"""

from collections.abc import Iterator

import numpy as np

from models.movement.pls import pls_rotations

JITTER = 1e-9
"""Added to the within-class scatter of orthonormal scores, which is singular under separation."""

_BATCH_VALUES = 1_000_000


def held_out_distances(
    design: np.ndarray,
    classes: np.ndarray,
    folds: np.ndarray,
    metrics: np.ndarray,
    n_components: int,
) -> np.ndarray:
    """Cross-validate PLS and LDA, and return each row's squared distances to the class means.

    The shape is (classes, rows, penalties, components). Each row is scored by PLS and LDA fitted
    without its fold. Only differences between a row's classes have meaning: the nearest is at 0,
    and a class that the other folds lack is at infinity.
    """
    design = design - design.mean(axis=0)
    members = np.eye(classes.max() + 1)[classes]
    root = design if len(design) < design.shape[1] / 2 else None
    scatter = design.T @ design if root is None else None
    all_sums, all_counts, total = members.T @ design, members.sum(axis=0), np.vdot(design, design)
    distances = np.empty((members.shape[1], len(design), len(metrics), n_components), np.float32)

    for rows, present in _batches(folds, len(metrics) * n_components, design.shape[1]):
        held, held_members = design[rows] * present[..., None], members[rows] * present[..., None]
        counts = all_counts - held_members.sum(axis=1)
        sums = all_sums - held_members.swapaxes(1, 2) @ held
        size = counts.sum(axis=1)
        centre = sums.sum(axis=1, keepdims=True) / size[:, None, None]
        sums -= counts[..., None] * centre
        removed = np.concatenate([held, np.sqrt(size)[:, None, None] * centre], axis=1)

        def scatter_times(vectors: np.ndarray, removed: np.ndarray = removed) -> np.ndarray:
            flat = vectors.reshape(-1, vectors.shape[-1])
            whole = flat @ scatter if root is None else flat @ root.T @ root
            return whole.reshape(vectors.shape) - vectors @ removed.swapaxes(1, 2) @ removed

        rotations = pls_rotations(sums[:, :-1], scatter_times, metrics, n_components, total)
        found = _nested_distances(rotations, sums, counts, held - centre)
        distances[:, rows[present]] = found.transpose(0, 1, 4, 2, 3)[:, present]
    return distances - distances.min(axis=0)


def _nested_distances(
    rotations: np.ndarray, sums: np.ndarray, counts: np.ndarray, held: np.ndarray
) -> np.ndarray:
    """Return held-out Mahalanobis distances, up to a constant, for each number of components.

    The shape is (classes, folds, penalties, components, rows).
    """
    n_folds, n_penalties, n_components, _ = rotations.shape

    def scores(curves: np.ndarray) -> np.ndarray:
        flat = rotations.reshape(n_folds, n_penalties * n_components, -1) @ curves.swapaxes(1, 2)
        return flat.reshape(n_folds, n_penalties, n_components, -1)

    means = scores(sums / np.maximum(counts, 1)[..., None])
    between = means * counts[:, None, None] @ means.swapaxes(-1, -2)
    freedom = np.maximum(counts.sum(axis=1) - (counts > 0).sum(axis=1), 1)
    within = ((1 + JITTER) * np.eye(n_components) - between) / freedom[:, None, None, None]
    whiten = np.linalg.inv(np.linalg.cholesky(within))
    centres = np.moveaxis(whiten @ means, -1, 0)[..., None]
    found = np.tri(n_components) @ (centres * (centres - 2 * whiten @ scores(held)))
    found[counts.T == 0] = np.inf
    return found


def _batches(folds: np.ndarray, settings: int, columns: int) -> Iterator[tuple[np.ndarray, ...]]:
    """Yield the folds in batches of like size.

    A batch is (folds, rows) indices padded to one length, and a mask of those that are real.
    """
    order = np.argsort(folds, kind="stable")
    groups = sorted(np.split(order, np.flatnonzero(np.diff(folds[order])) + 1), key=len)
    while groups:
        longest = len(groups[-1])
        take = max(1, _BATCH_VALUES // (settings * (columns + 4 * longest)))
        batch, groups = groups[-take:], groups[:-take]
        present = np.arange(longest) < np.array([len(rows) for rows in batch])[:, None]
        padded = np.zeros(present.shape, dtype=int)
        padded[present] = np.concatenate(batch)
        yield padded, present
