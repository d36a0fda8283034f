"""The claims that the headline posterior settles by itself, on any sample."""

from macrofin.report.exhibits import Exhibits
from macrofin.report.to_date import Headline
from macrofin.studies.dsge_volatility.exhibits import claims
from macrofin.studies.dsge_volatility.exhibits.results import Economy
from macrofin.studies.dsge_volatility.simulate import implications


def state_claims(out: Exhibits, headline: Headline) -> None:
    posterior, panel = headline.posteriors["as_run"], headline.panels["as_run"]
    implied = implications(posterior, panel, headline.settings["simulation"], headline.rng)
    economy = Economy(posterior, implied)
    for claim in (
        claims.premium_sources(economy),
        claims.stated_signs(economy),
        claims.elasticity(posterior),
        claims.risk_aversion(posterior),
        claims.countercyclical(posterior),
        claims.premium_rises(economy.premium_path()),
        claims.fits_returns(economy, panel),
    ):
        out.state(claim, [posterior])
