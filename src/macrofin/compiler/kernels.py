"""`@kernel`: Numba's `njit` with a disk cache that is safe under edits and parallel jobs.

Numba's own cache misses edits in other files, so each module's cache folder is named by the
fingerprint of all the code that it imports. A file lock makes parallel jobs compile once, and a
damaged entry is compiled again. The folders live under $MACROFIN_CACHE, or else under the user's
cache folder.
"""

import hashlib
import inspect
import itertools
import logging
import os
import pickle
import secrets
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from filelock import FileLock
from numba.core import bytecode, caching, serialize

from macrofin.core.errors import ConfigError
from macrofin.core.fingerprint import fingerprint

#: Lets sums be reordered and fused, as vector instructions need, but keeps NaN and infinity.
FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}

logger = logging.getLogger(__name__)


def _number_functions_apart() -> None:
    """Numba links cached code by a function's name, types and serial number in its process.

    Closures of one factory share the first two. If two processes both counted from one, a kernel
    cached by the first could call the wrong closure of the second, and give wrong numbers.
    """
    bytecode.FunctionIdentity._unique_ids = itertools.count(secrets.randbits(60))


_number_functions_apart()
os.register_at_fork(after_in_child=_number_functions_apart)


def kernel(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Compile a function of this package; `options` go to `numba.njit`.

    Division by zero gives infinity, as in NumPy, and the interpreter lock is released.
    """
    if function is None:
        return lambda decorated: kernel(decorated, **options)
    folder = _cache_folder(function.__module__)
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        defaults = {"cache": True, "nogil": True, "error_model": "numpy"}
        compiled = numba.njit(**(defaults | options))(function)
    finally:
        numba.config.CACHE_DIR = previous
    if not numba.config.DISABLE_JIT:
        _lock_compilation(compiled, FileLock(folder / f"{function.__name__}.lock"))
        if compiled.stats.cache_path and not _check_files(compiled, folder):
            return numba.njit(**(defaults | options | {"cache": False}))(function)
    return compiled


def _check_files(dispatcher: Any, folder: Path) -> bool:
    """Put checksums on the dispatcher's cache. False if this Numba keeps it in another way."""
    try:
        files = dispatcher._cache._cache_file
        for method in ("save", "load", "flush"):
            if _arguments(getattr(files, method)) != _arguments(getattr(_CheckedFiles, method))[1:]:
                raise TypeError(method)
        dispatcher._cache._cache_file = _CheckedFiles(folder, dispatcher._cache._impl.filename_base)
    except (AttributeError, TypeError):
        _warn_of_no_cache()
        return False
    return True


def _arguments(function: Callable[..., Any]) -> list[str]:
    return list(inspect.signature(function).parameters)


@cache
def _warn_of_no_cache() -> None:
    logger.warning(
        "Numba %s stores kernels in a way that macrofin cannot check, so every run compiles them "
        "again. Install the version in constraints.txt.",
        numba.__version__,
    )


@cache
def _cache_folder(module: str) -> Path:
    root = Path(os.environ.get("MACROFIN_CACHE") or _user_cache() / "macrofin")
    libraries = f"numba-{numba.__version__}-numpy-{np.__version__}"
    folder = root.expanduser() / f"{module}-{fingerprint(module)}" / libraries
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ConfigError(
            f"{root}: compiled kernels cannot be stored here ({error.strerror}). "
            "Set MACROFIN_CACHE to another folder."
        ) from error
    return folder


def _user_cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")


def _lock_compilation(dispatcher: Any, lock: FileLock) -> None:
    """Hold `lock` while the dispatcher loads or compiles. Callers lock before their callees."""
    compile_unlocked = dispatcher.compile

    def compile_locked(signature: Any) -> Any:
        with lock:
            return compile_unlocked(signature)

    dispatcher.compile = compile_locked


class _CheckedFiles:
    """A kernel's cache files, each with a checksum: Numba would run damaged machine code.

    The folder's name already vouches for the source, so its path and date play no part, and all
    copies of the same code share the files.
    """

    def __init__(self, folder: Path, name: str) -> None:
        self._folder = folder
        self._files = caching.IndexDataCacheFile(str(folder), name, source_stamp=None)

    def flush(self) -> None:
        self._files.flush()

    def save(self, key: Any, data: Any) -> None:
        content = serialize.dumps((key, data))
        self._files.save(key, (hashlib.sha256(content).digest(), content))

    def load(self, key: Any) -> Any:
        """What was saved under `key`, or None if it must be compiled."""
        try:
            if (entry := self._files.load(key)) is None:
                return None
            digest, content = entry
            if digest == hashlib.sha256(content).digest():
                saved_key, data = pickle.loads(content)
                if saved_key == key:
                    return data
        except Exception:  # a damaged pickle can raise anything
            pass
        logger.warning("a kernel cached in %s is damaged, and is compiled again", self._folder)
        self.flush()
        return None
