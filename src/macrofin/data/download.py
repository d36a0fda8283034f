"""Fetch one provider file: one at a time, with retries, and kept only if it reads correctly."""

import json
import logging
import os
import tempfile
import time
from collections.abc import Callable
from dataclasses import asdict
from datetime import UTC, datetime
from functools import partial
from pathlib import Path, PurePosixPath

import pandas as pd
import pooch
from filelock import FileLock

from macrofin.core.errors import DataError
from macrofin.core.files import write_text
from macrofin.data import fred_api
from macrofin.data.failures import Failures
from macrofin.data.providers import Provenance, Providers, UnfitFile
from macrofin.data.readers.content import refuse_non_data
from macrofin.data.sources import Source, read_sources
from macrofin.data.transfer import TransferError, fetch

#: The address of a server that holds a data folder, to be asked in place of the providers.
MIRROR_VARIABLE = "MACROFIN_DATA_MIRROR"

_FORMAT = 1
_WAITS = (2.0, 4.0, 8.0, 16.0)
_LONGEST_WAIT = 120.0
#: A download must serve every study, and the earliest starts here.
_SINCE = pd.Period("1929-01")

#: An address that is fit to be shown and recorded, and the call that gets its content.
Route = tuple[str, Callable[[], bytes]]
#: Reads a fetched file, and raises `UnfitFile` unless it is whole and the right one.
Verifier = Callable[[Source, Path], Provenance]

logger = logging.getLogger(__name__)


def download_source(
    file: str, catalogue: str, folder: str, destination: Path, failures: str | None = None
) -> None:
    """The job of one download. `destination` is `file` in `folder`."""
    download(
        read_sources(catalogue)[file],
        Path(folder),
        os.environ.get(MIRROR_VARIABLE),
        fred_key=fred_api.api_key(),
        failures=Failures(Path(failures)) if failures else None,
    )
    logger.info("saved %s", destination)


def download(
    source: Source,
    folder: Path,
    mirror: str | None = None,
    sleep: Callable[[float], None] = time.sleep,
    *,
    fred_key: str | None = None,
    failures: Failures | None = None,
    direct: Callable[[], bytes] | None = None,
    verify: Verifier | None = None,
) -> Path:
    """Save `source` in `folder`, and beside it NAME.json with its hash, vintage and date.

    A lost connection, a status of 429 or 5xx, or a damaged file is tried again after a doubling
    wait, or after the server's Retry-After. A failure leaves an older copy as it was. A provider
    that fails all of one file's attempts is given up in `failures`, and is not asked again.
    A file that is not in the catalogue brings its own call to the provider, `direct`, and `verify`.
    """
    folder.mkdir(parents=True, exist_ok=True)
    routes = _routes(source, mirror, fred_key, direct)
    # FRED answers parallel requests with 429, so the jobs of a run take turns.
    with FileLock(folder / ".download.lock"):
        if failures and (first := failures.given_up(source.file)):
            cause, gives_up = f"not tried, since {first} failed", False
        else:
            try:
                return _persist(partial(_save, source, routes, folder, verify or _verify), sleep)
            except UnfitFile as error:
                cause, gives_up = error.cause, False
            except TransferError as error:
                cause, gives_up = str(error), error.may_pass
            if source.api and not (fred_key or mirror):
                cause += f"; with {fred_api.KEY_VARIABLE} set, FRED's API is asked instead"
        if failures:
            failures.add(source.file, cause, gives_up=gives_up)
    raise DataError(
        f"{folder / source.file}: the download from {routes[0][0]} failed: {cause}. "
        f"Get it by hand from {source.address} and save it under that name."
    )


def _routes(
    source: Source, mirror: str | None, fred_key: str | None, direct: Callable[[], bytes] | None
) -> list[Route]:
    if fred_key and source.api and not mirror:
        series = PurePosixPath(source.file).stem
        call = partial(fred_api.fetch_series, source.api, series, fred_key)
        return [(f"{source.api}?series_id={series}", call)]
    if not mirror:
        return [(source.address, direct or partial(fetch, source.address))]
    addresses = [f"{mirror.rstrip('/')}/{name}" for name in source.names]
    return [(address, partial(fetch, address)) for address in addresses]


def _persist(attempt: Callable[[], Path], sleep: Callable[[float], None]) -> Path:
    for number, wait in enumerate(_WAITS, start=1):
        try:
            return attempt()
        except UnfitFile as error:
            cause = error.cause
        except TransferError as error:
            if not error.may_pass:
                raise
            cause, wait = str(error), min(max(wait, error.wait), _LONGEST_WAIT)
        logger.warning("attempt %d failed: %s. Waiting %.0f s", number, cause, wait)
        sleep(wait)
    return attempt()


def _verify(source: Source, path: Path) -> Provenance:
    return Providers(path.parents[1], {source.file: source}, since=_SINCE).verify(source.file)


def _save(source: Source, routes: list[Route], folder: Path, verify: Verifier) -> Path:
    target = folder / source.file
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder) as scratch:
        fetched = Path(scratch) / source.file
        address = _retrieve(routes, fetched, source.sha256)
        provenance = verify(source, fetched)
        retrieved = datetime.now(UTC).isoformat(timespec="seconds")
        record = {"format": _FORMAT, **asdict(provenance), "address": address}
        text = json.dumps(record | {"retrieved": retrieved}, indent=2)
        write_text(f"{target}.json", text + "\n")
        fetched.chmod(Path(f"{target}.json").stat().st_mode)  # pooch's file is private
        fetched.replace(target)
    return target


def _retrieve(routes: list[Route], path: Path, sha256: str | None) -> str:
    """Fetch from the first of `routes` that exists, and return its address."""
    (address, content_at), *others = routes

    def downloader(_address: str, output: str, _pooch: object) -> None:
        content = content_at()
        try:
            refuse_non_data(content)
        except DataError as error:  # the fault of the server or the network, not of this file
            raise TransferError(str(error)) from None
        Path(output).write_bytes(content)

    pooch.get_logger().setLevel(logging.WARNING)
    try:
        pooch.retrieve(address, sha256, path.name, path.parent, downloader=downloader)
    except TransferError as error:
        if others and error.status == 404:
            return _retrieve(others, path, sha256)
        raise
    except ValueError as error:  # another hash
        raise TransferError(str(error).rstrip("."), may_pass=False) from None
    return address
