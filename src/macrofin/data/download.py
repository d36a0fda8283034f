"""Fetch one provider file: one at a time, with retries, and kept only if it reads correctly."""

import json
import logging
import os
import tempfile
import time
from collections.abc import Callable
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path

import pooch
import requests
from filelock import FileLock

from macrofin.core.errors import DataError
from macrofin.core.files import write_text
from macrofin.data.providers import Providers, UnfitFile
from macrofin.data.sources import Source, read_sources

#: The address of a server that holds a data folder, to be asked in place of the providers.
MIRROR_VARIABLE = "MACROFIN_DATA_MIRROR"

_FORMAT = 1
_WAITS = (2.0, 4.0, 8.0, 16.0)
_LONGEST_WAIT = 120.0
_TIMEOUT = 60

logger = logging.getLogger(__name__)


def download_source(file: str, catalogue: str, folder: str, destination: Path) -> None:
    """The job of one download. `destination` is `file` in `folder`."""
    download(read_sources(catalogue)[file], Path(folder), os.environ.get(MIRROR_VARIABLE))
    logger.info("saved %s", destination)


def download(
    source: Source,
    folder: Path,
    mirror: str | None = None,
    sleep: Callable[[float], None] = time.sleep,
) -> Path:
    """Save `source` in `folder`, and beside it NAME.json with its hash, vintage and date.

    A lost connection, a status of 429 or 5xx, or a damaged file is tried again after a doubling
    wait, or after the server's Retry-After. A failure leaves an older copy as it was.
    """
    folder.mkdir(parents=True, exist_ok=True)
    addresses = [f"{mirror.rstrip('/')}/{n}" for n in source.names] if mirror else [source.address]
    # FRED answers parallel requests with 429, so the jobs of a run take turns.
    with FileLock(folder / ".download.lock"):
        for attempt, wait in enumerate((*_WAITS, None), start=1):
            try:
                return _fetch(source, addresses, folder)
            except (requests.RequestException, UnfitFile, ValueError) as error:
                cause, failure = _cause(error), error
            if wait is None or not _may_pass(failure):
                break
            wait = min(max(wait, _retry_after(failure)), _LONGEST_WAIT)
            logger.warning("attempt %d failed: %s. Waiting %.0f s", attempt, cause, wait)
            sleep(wait)
    raise DataError(
        f"{folder / source.file}: the download from {addresses[0]} failed (attempt {attempt}): "
        f"{cause}. Get it by hand from {source.address} and save it under that name."
    ) from failure


def _fetch(source: Source, addresses: list[str], folder: Path) -> Path:
    target = folder / source.file
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder) as scratch:
        fetched = Path(scratch) / source.file
        address = _retrieve(addresses, fetched, source.sha256)
        provenance = Providers(scratch, {source.file: source}).verify(source.file)
        retrieved = datetime.now(UTC).isoformat(timespec="seconds")
        record = {"format": _FORMAT, **asdict(provenance), "address": address}
        text = json.dumps(record | {"retrieved": retrieved}, indent=2)
        write_text(f"{target}.json", text + "\n")
        fetched.chmod(Path(f"{target}.json").stat().st_mode)  # pooch's file is private
        fetched.replace(target)
    return target


def _retrieve(addresses: list[str], path: Path, sha256: str | None) -> str:
    """Fetch the first of `addresses` that exists, and return it."""
    pooch.get_logger().setLevel(logging.WARNING)
    downloader = pooch.HTTPDownloader(chunk_size=1 << 16, timeout=_TIMEOUT)
    address, *others = addresses
    try:
        pooch.retrieve(address, sha256, path.name, path.parent, downloader=downloader)
    except requests.HTTPError as error:
        if others and _status(error) == requests.codes.not_found:
            return _retrieve(others, path, sha256)
        raise
    return address


def _status(error: Exception) -> int | None:
    response = getattr(error, "response", None)
    return None if response is None else response.status_code


def _may_pass(error: Exception) -> bool:
    """Whether waiting can help. It cannot with a 404, a wrong hash or a malformed address."""
    status = _status(error)
    if status is None:
        return not isinstance(error, ValueError)
    return status in (408, 429) or status >= 500


def _retry_after(error: Exception) -> float:
    response = getattr(error, "response", None)
    seconds = "" if response is None else response.headers.get("Retry-After", "")
    return float(seconds) if seconds.isdecimal() else 0.0


def _cause(error: Exception) -> str:
    if isinstance(error, UnfitFile):
        return error.cause
    if isinstance(error, requests.HTTPError):
        return f"the server answered with status {_status(error)}"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the transfer was cut off"
    if isinstance(error, requests.Timeout):
        return f"the server was silent for {_TIMEOUT} s"
    if isinstance(error, requests.exceptions.SSLError):
        return "the server's certificate could not be verified"
    if isinstance(error, requests.ConnectionError):
        return "there is no connection to the server"
    return str(error).rstrip(".")
