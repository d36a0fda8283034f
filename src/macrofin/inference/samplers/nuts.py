"""One chain of the No-U-Turn sampler, by nutpie, on a log density with its gradient."""

import ctypes
import inspect
import logging
import math
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from macrofin.core.arrays import Floats
from macrofin.core.errors import SolutionError
from macrofin.inference.arviz_import import load_arviz
from macrofin.inference.samplers.ascent import LogDensity
from macrofin.inference.samplers.walkers import LEAP

#: ArviZ's name for each of nutpie's statistics that we keep.
_STATS = {
    "diverging": "diverging",
    "lp": "logp",
    "energy": "energy",
    "tree_depth": "depth",
    "n_steps": "n_steps",
    "step_size": "step_size",
    "acceptance_rate": "mean_tree_accept",
}
_PROGRESS_LINES = 20
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class NutsRun:
    """Draws after warm-up, (draws, dimension), in the sampler's coordinates, with statistics."""

    draws: Floats
    stats: dict[str, Any]
    gradients: Floats

    def thinned(self, step: int) -> "NutsRun":
        stats = {name: values[::step] for name, values in self.stats.items()}
        return NutsRun(self.draws[::step], stats, self.gradients[::step])


def run_nuts(
    log_density: LogDensity,
    start: Floats,
    *,
    warmup: int,
    draws: int,
    rng: np.random.Generator,
    target_accept: float = 0.8,
    max_depth: int = 10,
    low_rank: bool = False,
    log_level: int = logging.INFO,
    **nutpie_settings: Any,
) -> NutsRun:
    """Adapt for `warmup` transitions from `start`, then keep `draws`.

    `log_density` returns a float and a contiguous gradient, whose memory it may reuse. A value
    that is not finite, or a `SolutionError`, is zero density. A trajectory that meets it stops, and
    counts as `at_wall`, not as `diverging`, unless it had blown up and leapt there.
    `low_rank` adds a low-rank correction to the diagonal mass matrix.
    """
    load_arviz()
    import nutpie
    from nutpie.compiled_pyfunc import from_pyfunc

    start = np.array(start, dtype=float)
    value, gradient = log_density(start.copy())
    if not (math.isfinite(value) and np.isfinite(gradient).all()):
        raise SolutionError("the chain cannot start: its first point has zero density")
    callbacks = _Callbacks(log_density, start, warmup, draws, log_level)
    model = from_pyfunc(
        start.size,
        lambda: callbacks.evaluate,
        lambda *_: callbacks.record,
        [np.dtype(float)],
        [(1,)],
        ["first"],
        make_initial_point_fn=callbacks.first_point,
    )
    sampler = nutpie.sample(
        model,
        tune=warmup,
        draws=draws,
        chains=1,
        cores=1,
        seed=int(rng.integers(2**63)),
        blocking=False,
        progress_bar=False,
        return_raw_trace=True,
        target_accept=target_accept,
        maxdepth=max_depth,
        store_gradient=True,
        **(_low_rank_option(nutpie.sample) if low_rank else {}),
        **nutpie_settings,
    )
    trace = None
    try:
        while trace is None and callbacks.failure is None:
            with suppress(TimeoutError):
                trace = sampler.wait(timeout=0.5)
    finally:
        if trace is None:
            with suppress(ValueError, RuntimeError):  # it has already stopped
                sampler.cancel()
    if callbacks.failure is not None:
        raise callbacks.failure
    assert trace is not None
    table = trace.get_arrow_trace()[1][0]
    stats = {
        ours: np.array(table.column(theirs).to_pylist()[warmup:]) for ours, theirs in _STATS.items()
    }
    stats["at_wall"] = np.zeros(draws, bool)
    reach = LEAP * callbacks.kept.std(axis=0)
    for draw, point in callbacks.outside.items():
        stats["at_wall"][draw] = (np.abs(point - callbacks.kept[draw]) <= reach).all()
    stats["diverging"] &= ~stats["at_wall"]
    column, gradients = table.column("gradient"), np.empty(callbacks.kept.shape)
    for draw in range(draws):
        gradients[draw] = column[warmup + draw].as_py()
    return NutsRun(callbacks.kept, stats, gradients)


def _low_rank_option(sample: Any) -> dict[str, Any]:
    """The last nutpie for Python 3.11 has only the keyword that later ones deprecate."""
    if "adaptation" in inspect.signature(sample).parameters:
        return {"adaptation": "low_rank"}
    return {"low_rank_modified_mass_matrix": True}


class _Callbacks:
    """What nutpie's thread calls. Draws are stored here, so that it need not hold the warm-up."""

    def __init__(
        self, log_density: LogDensity, start: Floats, warmup: int, draws: int, log_level: int
    ) -> None:
        self.log_level = log_level
        self.log_density, self.start, self.warmup = log_density, start, warmup
        self.kept = np.empty((draws, start.size))
        self.outside: dict[int, Floats] = {}  # by kept draw, where its trajectory lost the density
        self.transitions = self.gradients = self.starts = 0
        self.failure: Exception | None = None
        self.thread_state: int | None = None
        self.began = time.monotonic()

    def first_point(self, seed: int) -> Floats:
        """nutpie refuses a point where the gradient has a zero, and asks again."""
        self.starts += 1
        nudge = 0.0 if self.starts == 1 else 1e-3
        return self.start + nudge * np.random.default_rng(seed).standard_normal(self.start.size)

    def evaluate(self, point: Floats) -> tuple[float, Floats]:
        self.gradients += 1
        try:
            value, gradient = self.log_density(point)
        except SolutionError:
            value, gradient = -math.inf, point
        except Exception as error:
            # Raised inside nutpie's thread, it would surface as a Rust panic.
            self.failure = self.failure or error
            return -math.inf, point
        if not math.isfinite(value) and 0 <= self.transitions - self.warmup < len(self.kept):
            self.outside[self.transitions - self.warmup] = point.copy()
        return value, gradient

    def record(self, point: Floats) -> dict[str, Floats]:
        if self.transitions >= self.warmup:
            self.kept[self.transitions - self.warmup] = point
        self.transitions += 1
        total = self.warmup + len(self.kept)
        self.hold_thread_state(self.transitions < total)
        if self.transitions % max(total // _PROGRESS_LINES, 1) == 0:
            _log.log(
                self.log_level,
                "NUTS %d/%d (%s): %d gradients in %.0f s",
                self.transitions,
                total,
                "warm-up" if self.transitions <= self.warmup else "sampling",
                self.gradients,
                time.monotonic() - self.began,
            )
        return {"first": point[:1].copy()}

    def hold_thread_state(self, hold: bool) -> None:
        """Keep Python's record of nutpie's thread alive between calls.

        Otherwise each gradient builds and frees one, which costs more than a small model does.
        The interpreter lock is still released after each call.
        """
        if hold and self.thread_state is None:
            self.thread_state = ctypes.pythonapi.PyGILState_Ensure()
        elif not hold and self.thread_state is not None:
            ctypes.pythonapi.PyGILState_Release(self.thread_state)
            self.thread_state = None
