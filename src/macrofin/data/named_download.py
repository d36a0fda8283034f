"""Fetch a series by name, through pandas-datareader.

The library knows the providers' addresses and layouts. We lend it a session, so that its requests
use https and end in bounded time, and we keep the provider's own bytes: a download and a file
placed by hand are then read by the same code.
"""

import hashlib
import logging
import os
import warnings
import zipfile
from datetime import date
from functools import partial
from http import HTTPStatus
from pathlib import Path
from time import sleep
from typing import Any

import requests

from macrofin.core.errors import DataError
from macrofin.data import fred_api
from macrofin.data.download import MIRROR_VARIABLE, download
from macrofin.data.own.dates import looks_like_date
from macrofin.data.own.formats import read_grid
from macrofin.data.providers import Provenance, UnfitFile
from macrofin.data.readers.content import is_zip, refuse_non_data, text_lines
from macrofin.data.sources import Source
from macrofin.data.transfer import TransferError, fetch

#: The library's default is the last five years. FRED has projections too.
_ALL_DATES = {"start": date(1700, 1, 1), "end": date(2200, 1, 1)}
_UNREADABLE = (ValueError, LookupError, TypeError, OSError, zipfile.BadZipFile)

logger = logging.getLogger(__name__)


def download_named(source: Source, folder: Path) -> None:
    """Save the file in `folder`, with the date and the hash beside it."""
    logger.warning("Downloading %s into %s.", source.content, folder / source.file)
    download(
        source,
        folder,
        os.environ.get(MIRROR_VARIABLE),
        sleep,
        fred_key=fred_api.api_key(),
        direct=partial(_through_library, source),
        verify=_verify,
    )


class _Session(requests.Session):
    """Keeps the last reply."""

    content = b""

    def get(self, url: Any, *_: Any, **__: Any) -> requests.Response:  # type: ignore[override]
        self.content = fetch(url.replace("http://", "https://", 1))
        refuse_non_data(self.content)
        response = requests.Response()
        response.status_code, response._content = HTTPStatus.OK, self.content
        return response


def _through_library(source: Source) -> bytes:
    from pandas_datareader.famafrench import FamaFrenchReader
    from pandas_datareader.fred import FredReader

    reader = FredReader if source.file.startswith("fred/") else FamaFrenchReader
    session = _Session()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # pandas, on the dates of a damaged reply
            reader(source.content, **_ALL_DATES, retry_count=0, session=session).read()
    except DataError as error:
        raise TransferError(str(error)) from None
    except _UNREADABLE:
        raise TransferError("the reply is damaged, or is not a table of dates") from None
    return session.content


def _verify(source: Source, path: Path) -> Provenance:
    """A zip's checksum shows that it is whole, and a text file's last line break."""
    content = path.read_bytes()
    try:
        if not is_zip(content):
            text_lines(content)
        rows = list(read_grid(path).rows.values())
        dates = [cells[0] for cells in rows if looks_like_date(cells[0])]
        if len(dates) < 2:
            raise DataError("it has no observations")
        if source.file.startswith("fred/") and rows[0][-1].upper() != source.content:
            raise DataError(f"it holds {rows[0][-1][:40]!r}, and not {source.content}")
    except DataError as error:
        raise UnfitFile(path, str(error), source.address) from error
    described = source.provider, source.content, source.address, source.terms
    vintage = f"downloaded on {date.today()}"
    return Provenance(source.file, *described, vintage, hashlib.sha256(content).hexdigest())
