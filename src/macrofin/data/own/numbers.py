"""The numbers of a user's file: decimal marks, thousands, percent signs and missing values."""

import math
import re
from collections.abc import Mapping

from macrofin.core.errors import DataError
from macrofin.data.own.cells import Exact, Line, place

#: Words; Excel's, Bloomberg's and Datastream's errors; Eurostat's colon with its flags; the signs
#: of statistical offices; and the letters of CRSP, SAS and Stata.
_MISSING = re.compile(
    r"<?(n[./]? ?[adcmp]\.?|nan|nat|null|none|missing|not available|no data)>?|-n/?a"
    r"|#(n/?a|div/0|value|num|ref|nv|wert).*|er:.*|:( ?[a-z]{1,3})?|[-./]*|-?\[?[a-z]\]?|\.[a-z]"
)
MISSING_NUMBERS = {-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0, -999999.0}
#: Provisional, estimated, revised, a break in the series, and so on.
_FLAG = re.compile(r"(?<=[\d%])( [bcdefnprsuz]{1,3}| ?[(\[][a-z]{1,2}[)\]]| ?\*+)$")
_MARKS = {"point": ".", "comma": ","}
_SIGNS = str.maketrans("\u2212\u2013\u2014\u2019", "---'", "$\u20ac\u00a3\u00a5")
_GROUPED = r"[1-9]\d{0,2}(?:[%s]\d{3})+"
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:(?:{_GROUPED % others}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[+-]?\d+)?", re.ASCII
    )
    for mark, others in ((".", ", '"), (",", ". '"))
}


def looks_like_number(text: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return any(pattern.fullmatch(_bare(text)) for pattern in _NUMBER.values())


def is_missing(text: str) -> bool:
    """Whether a cell is empty, or a word or sign for a missing value."""
    return bool(_MISSING.fullmatch(_bare(text)))


def read_numbers(
    cells: Mapping[Line, str], decimal_mark: str | None = None, point_is_likely: bool = False
) -> dict[Line, float]:
    """The value of each cell, given by row; NaN for an empty cell or a missing-value code.

    A percent sign is dropped, not applied. `point_is_likely` settles 1.234 for a file whose
    fields are separated by commas.
    """
    texts = {row: _bare(text) for row, text in cells.items()}
    texts = {row: text for row, text in texts.items() if not _MISSING.fullmatch(text)}
    typed = {row: text for row, text in texts.items() if not isinstance(cells[row], Exact)}
    column_mark = _MARKS[decimal_mark] if decimal_mark else _decimal_mark(typed, point_is_likely)
    values = dict.fromkeys(cells, math.nan)
    for row, text in texts.items():
        mark = column_mark if row in typed else "."
        if not _NUMBER[mark].fullmatch(text):
            clash = f" with the decimal mark '{mark}'" if looks_like_number(text) else ""
            raise DataError(f"{place(row)}: {cells[row][:40]!r} is not a number{clash}")
        value = float(re.sub(rf"[^-+\de{mark}]", "", text).replace(",", "."))
        if math.isinf(value):
            raise DataError(f"{place(row)}: {cells[row][:40]!r} is too large")
        values[row] = math.nan if value in MISSING_NUMBERS else value
    return values


def _bare(text: str) -> str:
    """Without a flag or a percent or currency sign, and with any minus as a leading hyphen."""
    text = _FLAG.sub("", text.lower().translate(_SIGNS).lstrip("'").strip())
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1]}"
    elif text[:1].isdigit() and text.endswith("-"):
        text = f"-{text[:-1]}"
    return text.removesuffix("%").strip()


def _decimal_mark(texts: Mapping[Line, str], point_is_likely: bool) -> str:
    """The mark under which more cells are numbers."""
    fits = {m: sum(bool(p.fullmatch(t)) for t in texts.values()) for m, p in _NUMBER.items()}
    if fits["."] != fits[","]:
        return max(fits, key=fits.__getitem__)
    for row, text in texts.items():
        if _EITHER.fullmatch(text) and not (point_is_likely and "." in text):
            raise DataError(
                f"{place(row)}: {text!r} is ambiguous, as its mark may set off decimals or "
                "thousands. Add `decimal_mark: point` or `decimal_mark: comma`"
            )
    return "."
