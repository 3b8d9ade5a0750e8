import numpy as np

from models.common.gaps import are_separated


def test_slices_of_one_cloud_are_not_set_apart_but_two_clouds_are():
    rng = np.random.default_rng(0)
    for draw in (rng.normal, rng.uniform, rng.exponential):
        clouds = [draw(size=(200, 4)) for _ in range(100)]
        assert np.mean([are_separated(c, c[:, 0] > np.median(c[:, 0])) for c in clouds]) <= 0.05
    labels = np.arange(60) % 2
    assert are_separated(rng.normal(size=(60, 4)) + 6 * labels[:, None] * [1, 0, 0, 0], labels)


def test_every_pair_needs_its_gap_and_degenerate_clusters_have_none():
    points = np.random.default_rng(1).normal(size=(300, 1))
    points[200:] += 20
    assert not are_separated(points, np.digitize(points[:, 0], [0, 10]))
    assert not are_separated(points, np.zeros(300))
    assert not are_separated(np.ones((10, 2)), np.arange(10) % 2)
    assert not are_separated(points[[0, 299]], np.arange(2))
