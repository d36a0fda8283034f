"""Smallest effective sample size a second within one mode: our walkers against nutpie.

Both sample the same compiled density of `generalized`, in the coordinates that our search fitted to
its heaviest mode, and neither is charged for that search or for its own warm-up. So that nutpie too
fills the kernel's eight lanes, it moves eight independent copies as one vector. Its figure is the
better of its diagonal and low-rank adaptations. Neither checks the restrictions, which hardly bind.

Two further ratios are printed. In one, nutpie moves a single copy, as it would out of the box. In
the other, both keep to the restrictions: we check them once a transition, and nutpie, which has no
hook between transitions, at every gradient.
"""

import logging
import time

import numpy as np

from benchmarks.harness import Result
from macrofin.compiler.vector_math import LANES
from macrofin.config.load import load_spec
from macrofin.config.locations import default_root
from macrofin.core.arrays import Floats
from macrofin.core.streams import stream
from macrofin.data.panels import read_panel
from macrofin.inference.arviz_import import ess
from macrofin.inference.priors import PriorSet
from macrofin.inference.samplers.in_step import InStep
from macrofin.inference.samplers.interface import Settings
from macrofin.inference.samplers.mode_search import search
from macrofin.inference.samplers.nuts import run_nuts
from macrofin.inference.samplers.regions import Region
from macrofin.inference.samplers.walkers import Walkers
from macrofin.studies.long_run_risks.sampler.observations import observations_of
from macrofin.studies.long_run_risks.sampler.starts import starting_regions
from macrofin.studies.long_run_risks.sampler.target import Target

WARMUP, DRAWS = 100, 200


def ours(
    region: Region, rng: np.random.Generator, *, restricted: bool = False
) -> tuple[Floats, float]:
    """The parameters by (draw, parameter, walker), and the seconds that they took."""
    walkers = Walkers(region.target, region.points[-1], np.full(LANES, region.step))
    if restricted:
        walkers.admits = region.target.admits
    walkers.adapt(WARMUP // 4, 5, 0.85, rng)
    began, draws = time.process_time(), []
    for _ in range(3 * DRAWS):
        walkers.advance(5, rng)
        draws.append(region.target.natural(walkers.points).values)
    return np.array(draws), time.process_time() - began


def nutpie(
    region: Region,
    rng: np.random.Generator,
    *,
    low_rank: bool = False,
    copies: int = LANES,
    restricted: bool = False,
) -> tuple[Floats, float]:
    """The same. The seconds are those of its last gradients, after the warm-up."""
    clock, start = [], region.points[-1]

    def batch(point: Floats) -> Floats:
        moved = point.reshape(-1, copies)
        return moved if copies == LANES else np.hstack([moved, start[:, copies:]])

    def density(point: Floats) -> tuple[float, Floats]:
        clock.append(time.process_time())
        values, gradients = region.target(points := batch(point))
        admitted = not restricted or region.target.admits(points).all()
        return float(values[:copies].sum()) if admitted else -np.inf, gradients[:, :copies].ravel()

    count = DRAWS if copies == LANES else 4 * DRAWS
    options = {"warmup": WARMUP, "draws": count, "max_depth": 7, "log_level": logging.DEBUG}
    run = run_nuts(density, start[:, :copies].ravel(), rng=rng, low_rank=low_rank, **options)
    draws = [region.target.natural(batch(point)).values[:, :copies] for point in run.draws]
    return np.array(draws), clock[-1] - clock[-int(run.stats["n_steps"].sum())]


def rate(name: str, draws: Floats, seconds: float) -> float:
    smallest = min(ess(walkers.T) for walkers in draws.swapaxes(0, 1))
    print(f"{name}: smallest ESS {smallest:.0f} in {seconds:.1f} s", flush=True)
    return smallest / seconds


def run() -> Result:
    spec, rng = load_spec("long_run_risks", "generalized"), stream(0, "lrr_nutpie")
    panel = read_panel(default_root() / "data/panels/long_run_risks.csv")
    priors = PriorSet.from_config(spec.priors)
    target = Target.create(priors, observations_of(panel, spec.model), spec.model)
    region = search(starting_regions(target, 6, [], rng), InStep(Settings(400, 0)), rng)[0][0]
    runs = {
        "ours": ours(region, rng),
        "diagonal": nutpie(region, rng),
        "low rank": nutpie(region, rng, low_rank=True),
    }
    rates = {name: rate(name, *found) for name, found in runs.items()}
    best = max(["diagonal", "low rank"], key=rates.__getitem__)
    first, second = (runs[name][0] for name in ("ours", best))
    gaps = (first.mean(axis=(0, 2)) - second.mean(axis=(0, 2))) / first.std(axis=(0, 2))
    np.testing.assert_array_less(np.abs(gaps), 0.5)
    alone = rate("one copy", *nutpie(region, rng, copies=1))
    print(f"Against one copy: ratio {rates['ours'] / alone:.1f}")
    kept = [
        rate(f"{f.__name__}, restricted", *f(region, rng, restricted=True)) for f in (ours, nutpie)
    ]
    print(f"Under the restrictions: ratio {kept[0] / kept[1]:.1f}")
    return Result("lrr_nutpie", rates["ours"], rates[best], "effective draws per second")
