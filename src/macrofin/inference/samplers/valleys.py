"""Tell modes apart by the valleys between them. A log-concave density has none, in any size."""

from collections.abc import Callable, Sequence

import numpy as np

from macrofin.core.arrays import Floats, Ints

#: A valley lies this far below the lower of its two ends, in log density.
_DEPTH = 0.5
#: Points that are closer than this in every coordinate are the same summit.
_SAME = 1e-4
#: Where a valley is looked for. Beside a narrow mode it is close to one end.
_PLACES = (0.5, 0.3, 0.7, 0.15, 0.85, 0.4, 0.6, 0.07, 0.93, 0.02, 0.98)
#: Two runs overlap if, in each quantity, their means are at most so many standard deviations
#: apart, and neither is so many times as wide as the other.
_SEPARATION, _WIDER = 1.5, 10.0

#: The log density at a point, and its gradient unless that is declined.
Heights = Callable[[Floats, bool], tuple[float, Floats]]


def overlap(first: tuple[Floats, Floats], second: tuple[Floats, Floats]) -> bool:
    """Whether two runs, each given by its means and standard deviations, overlap."""
    near = np.abs(first[0] - second[0]) <= _SEPARATION * np.hypot(first[1], second[1])
    alike = np.maximum(first[1], second[1]) <= _WIDER * np.minimum(first[1], second[1])
    return bool(np.all(near & alike))


def group_points(
    density: Heights,
    points: Sequence[Floats],
    alike: Callable[[int, int], bool] = lambda first, second: False,
) -> list[Ints]:
    """Each point joins the first higher one that is `alike`, or that no valley parts it from."""
    heights = np.array([density(point, False)[0] for point in points])

    def joins(new: int, leader: int) -> bool:
        way, least = points[leader] - points[new], heights[new] - _DEPTH
        if alike(new, leader) or np.abs(way).max() < _SAME:
            return True
        return all(density(points[new] + share * way, False)[0] > least for share in _PLACES)

    groups: list[list[int]] = []
    for new in np.argsort(-heights, kind="stable").tolist():
        group = next((group for group in groups if joins(new, group[0])), None)
        if group is None:
            groups.append(group := [])
        group.append(new)
    return [np.array(group) for group in groups]


def group_runs(density: Heights, runs: Sequence[Floats], parameters: int) -> list[Ints]:
    """The same for the means of runs, each (draws, dimension).

    A short run's mean path is noisy. So where there are paths, runs whose parameters overlap are
    in one mode, whatever lies between them.
    """
    means = [run.mean(axis=0) for run in runs]
    if parameters == len(means[0]):
        return group_points(density, means)
    moments = [(run[:, :parameters].mean(axis=0), run[:, :parameters].std(axis=0)) for run in runs]
    return group_points(density, means, lambda i, j: overlap(moments[i], moments[j]))
