"""The claims about the three subperiods, with the last one running to the panel's end."""

from macrofin.config.specs import Sample
from macrofin.report.exhibits import Exhibits
from macrofin.report.to_date import Headline
from macrofin.studies.habit_bonds.exhibits.data_claims import subperiod_claims
from macrofin.studies.habit_bonds.exhibits.empirical import PERIODS


def state_claims(out: Exhibits, headline: Headline) -> None:
    panel = headline.panels["data"]
    periods = (*PERIODS[:-1], Sample(PERIODS[-1].start, str(panel.index[-1])))
    for claim in subperiod_claims(panel, periods):
        out.state(claim, [headline.specs["data"]])
