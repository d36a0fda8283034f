"""The claims that the one-factor posterior settles by itself, on any sample."""

from macrofin.report.exhibits import Exhibits
from macrofin.report.to_date import Headline
from macrofin.studies.slow_consumption.exhibits.claims import one_factor_claims
from macrofin.studies.slow_consumption.exhibits.estimates import Estimate
from macrofin.studies.slow_consumption.sampler.restored import read_draws


def state_claims(out: Exhibits, headline: Headline) -> None:
    posterior = headline.posteriors["one_factor"]
    one = Estimate(posterior, read_draws(posterior), headline.panels["one_factor"])
    for claim in one_factor_claims(one, headline.settings["resampling"], headline.rng):
        out.state(claim, [posterior])
