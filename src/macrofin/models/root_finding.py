"""A root of many sparse equations, from a start that may be poor.

Newton's method comes first. If it fails, the equations are put in block-triangular order, so that
each variable which the others determine needs no guess, and each block gets several methods and
starts. The Jacobian may be singular at the root, as it is if a model has a unit root.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from macrofin.core.arrays import Floats, Ints
from macrofin.statespace.singular import Inverse, generalised_inverse

#: Residuals relative to the terms that make them: at rounding, and the most that is accepted.
_EXACT, _ACCEPTED = 1e-14, 1e-10
#: Below this size, an unknown's errors are judged in absolute terms.
_SMALL = 0.01
_STEPS, _SHORTEST = 60, 1e-4


class Equations(NamedTuple):
    """`evaluate(x)` gives the residuals and the Jacobian's entries. Those in one place add up."""

    evaluate: Callable[[Floats], tuple[Floats, Floats]]
    rows: Ints
    columns: Ints


class Point(NamedTuple):
    """All the unknowns, and there a block's residuals and all the Jacobian's entries."""

    x: Floats
    residuals: Floats
    entries: Floats
    error: float  # the largest relative residual; infinite if the block cannot be evaluated


class Block:
    """Some of `size` equations, in some of the unknowns. The other unknowns stay as they are."""

    def __init__(self, pattern: tuple[Ints, Ints], size: int, rows: Ints, columns: Ints) -> None:
        self.rows, self.columns = rows, columns
        local = np.full((2, size), -1)
        local[0, rows], local[1, columns] = np.arange(len(rows)), np.arange(len(columns))
        row, column = local[0, pattern[0]], local[1, pattern[1]]
        self._own, self._inside = (
            np.flatnonzero(row >= 0),
            np.flatnonzero((row >= 0) & (column >= 0)),
        )
        self._own_rows, self._own_columns = row[self._own], pattern[1][self._own]
        self._places = (row * len(columns) + column)[self._inside]

    def at(self, equations: Equations, x: Floats) -> Point:
        residuals, entries = equations.evaluate(x)
        residuals = residuals[self.rows]
        error = float((np.abs(residuals) / self.scales(x, entries)).max())
        return Point(x, residuals, entries, error if error < np.inf else np.inf)

    def scales(self, x: Floats, entries: Floats) -> Floats:
        """The size of the terms in each equation; NaN if a derivative is not finite."""
        slopes, count = np.abs(entries[self._own]), len(self.rows)
        sizes = np.bincount(self._own_rows, slopes * np.abs(x[self._own_columns]), count)
        total = np.bincount(self._own_rows, slopes, count)
        return sizes + _SMALL * np.minimum(total, 1.0) + (0.0 * total + 1e-300)

    def jacobian(self, entries: Floats) -> Floats:
        shape = len(self.rows), len(self.columns)
        summed = np.bincount(self._places, entries[self._inside], shape[0] * shape[1])
        return np.asarray(summed, dtype=float).reshape(shape)

    def inverse(self, point: Point) -> Inverse:
        entries = point.entries
        return generalised_inverse(self.jacobian(entries), self.jacobian(np.abs(entries)))


def newton(equations: Equations, block: Block, x: Floats, in_logs: bool = False) -> Point | None:
    """A step is halved until the next one would be shorter (Deuflhard 2004, section 3.3).

    `in_logs`, the positive unknowns move by factors, which suits products and powers.
    """
    point, columns = block.at(equations, x), block.columns
    for _ in range(_STEPS):
        if not _EXACT < point.error < np.inf:
            break
        inverse, here = block.inverse(point).matrix, point.x[columns]
        step, units = -inverse @ point.residuals, np.abs(here) + _SMALL
        distance, length = np.linalg.norm(step / units), 1.0
        while length > _SHORTEST:
            x = point.x.copy()
            x[columns] += length * step
            if in_logs:
                x[columns] = np.where(here > 0, here * np.exp(length * step / here), x[columns])
            trial = block.at(equations, x)
            remaining = np.linalg.norm(inverse @ trial.residuals / units)
            if trial.error < np.inf and remaining < (1 - length / 4) * distance:
                break
            length = 0.0 if point.error < _ACCEPTED else length / 2
        else:
            break
        point = trial
    return point if point.error < _ACCEPTED else None


def by_blocks(equations: Equations, x: Floats, restarts: int) -> tuple[Block, Point]:
    """The first block that stays unsolved and its best point, or else the last block and a root."""
    for block in _blocks(equations, len(x)):
        best = None
        for start in _starts(x, block.columns, restarts):
            point = (
                newton(equations, block, start)
                or newton(equations, block, start, in_logs=True)
                or least_squares(equations, block, start)
            )
            if best is None or point.error < best.error:
                best = point
            if is_root(best):
                break
        assert best is not None
        if not is_root(best):
            break
        x = best.x
    assert best is not None
    return block, best


def is_root(point: Point) -> bool:
    return point.error < _ACCEPTED


def least_squares(equations: Equations, block: Block, x: Floats) -> Point:
    """A root by a trust region, or else the point with the least residuals."""
    from scipy import optimize  # few models get this far, and the import is slow

    first = block.at(equations, x)
    if first.error == np.inf:
        return first
    weights = 1.0 / np.maximum(block.scales(x, first.entries), np.abs(first.residuals))

    def at(values: Floats) -> Point:
        moved = x.copy()
        moved[block.columns] = values
        return block.at(equations, moved)

    def residuals(values: Floats) -> Floats:
        point = at(values)
        return weights * point.residuals if point.error < np.inf else np.full(len(weights), np.nan)

    with suppress(ValueError, np.linalg.LinAlgError):  # an overflow inside the library
        found = optimize.least_squares(
            residuals,
            x[block.columns],
            lambda values: weights[:, None] * block.jacobian(at(values).entries),
            x_scale="jac",
            max_nfev=200,
        )
        first = at(found.x)
    return newton(equations, block, first.x) or first


def _starts(x: Floats, columns: Ints, restarts: int) -> Iterator[Floats]:
    """The start itself, then with other values for its zeros, then at random around it."""
    yield x
    rng, given = np.random.default_rng(0), x[columns]
    fills = [np.where(given == 0, fill, given) for fill in (1.0, 0.5, 0.1) if not given.all()]
    centre = np.where(given == 0, 0.5, given)
    spreads = np.linspace(0.2, 2.0, restarts)
    for values in (*fills, *(centre * rng.lognormal(0, s, len(given)) for s in spreads)):
        start = x.copy()
        start[columns] = values
        yield start


def _blocks(equations: Equations, size: int) -> Iterator[Block]:
    """The smallest blocks that can be solved one after another (Pothen and Fan 1990)."""
    from scipy.sparse import csgraph, csr_matrix

    pattern = equations.rows, equations.columns
    uses = csr_matrix((np.ones(len(equations.rows)), pattern), shape=(size, size))
    solved_for = csgraph.maximum_bipartite_matching(uses, perm_type="column")
    solved_for[solved_for < 0] = np.setdiff1d(np.arange(size), solved_for)
    needs = uses[:, solved_for].tocoo()  # the equations that solve for each one's unknowns
    count, labels = csgraph.connected_components(needs, connection="strong")
    earlier: dict[int, set[int]] = {label: set() for label in range(count)}
    for one, other in zip(labels[needs.row].tolist(), labels[needs.col].tolist(), strict=True):
        if one != other:
            earlier[one].add(other)
    for label in TopologicalSorter(earlier).static_order():
        rows = np.flatnonzero(labels == label)
        yield Block(pattern, size, rows, np.sort(solved_for[rows]))
