"""Sample dates, checked without importing pandas."""

import re
from datetime import date
from typing import Any

from macrofin.config.places import Place
from macrofin.config.study import Study

_FORMS = {
    "M": (re.compile(r"[0-9]{4}-(0[1-9]|1[0-2])"), "a month, such as 1959-01"),
    "Q": (re.compile(r"[0-9]{4}Q[1-4]"), "a quarter, such as 1959Q1"),
}


def check_period(period: Any, study: Study, place: Place) -> None:
    """Refuse a date in another form than the study's, or one for which no data can exist.

    Dates that pass sort as text.
    """
    pattern, example = _FORMS[study.frequency]
    if not (isinstance(period, str) and pattern.fullmatch(period)):
        raise place.error(f"expected {example}, found '{period}'.")
    if period < study.earliest:
        raise place.error(f"{period} is outside the data, which begin in {study.earliest}.")
    today = date.today()
    now = f"{today:%Y-%m}" if study.frequency == "M" else f"{today.year}Q{(today.month + 2) // 3}"
    if period >= now:
        raise place.error(f"{period} is outside the data: that period has not ended.")
