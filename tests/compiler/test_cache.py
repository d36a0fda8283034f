"""The kernel cache is loaded when it is whole, and rebuilt when it is not."""

import os
import subprocess
import sys

import pytest

from macrofin.compiler import kernels
from macrofin.core.errors import ConfigError


def triple(x):
    return 3 * x


def call(argument=2.0):
    """The result from a new dispatcher, as in a new job, and whether it had to compile."""
    compiled = kernels.kernel(triple)
    return compiled(argument), bool(compiled.stats.cache_misses)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MACROFIN_CACHE", str(tmp_path))
    monkeypatch.setattr(kernels, "fingerprint", lambda module: "0")
    monkeypatch.setattr(kernels, "_cache_folder", kernels._cache_folder.__wrapped__)
    assert call() == (6, True)
    return tmp_path


def flip_a_bit(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [
        ("nbc", lambda content: b""),
        ("nbc", lambda content: content[:1000]),
        ("nbc", flip_a_bit),
        ("nbi", lambda content: b""),
        ("nbi", lambda content: content[:-20]),
    ],
)
def test_a_damaged_file_is_rebuilt_once(folder, suffix, damage, caplog):
    (path,) = folder.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert call() == (6, True) and "damaged" in caplog.text
    assert call() == (6, False)


def test_the_code_for_another_type_is_not_run(folder):
    assert call(2) == (6, True)
    for_floats, for_integers = sorted(folder.rglob("*.nbc"))
    for_floats.write_bytes(for_integers.read_bytes())
    assert call(0.5) == (1.5, True)


def test_a_cache_that_cannot_be_made_names_its_setting(folder, monkeypatch):
    (folder / "file").touch()
    monkeypatch.setenv("MACROFIN_CACHE", str(folder / "file"))
    with pytest.raises(ConfigError, match="Set MACROFIN_CACHE to another folder"):
        call()


def test_a_numba_that_keeps_its_cache_in_another_way_compiles_without_one(
    folder, monkeypatch, caplog
):
    monkeypatch.setattr(kernels.caching.IndexDataCacheFile, "load", lambda self, key, more: None)
    kernels._warn_of_no_cache.cache_clear()
    assert call() == (6, True) and "cannot check" in caplog.text


def test_libraries_cache_beside_the_kernels_if_the_home_cannot_be_written(tmp_path):
    (tmp_path / "home").touch()  # not even root can make a folder in a file
    given = {k: v for k, v in os.environ.items() if not k.startswith(("XDG_", "MPLCONFIGDIR"))}
    given |= {"HOME": str(tmp_path / "home"), "MACROFIN_CACHE": str(tmp_path / "cache")}
    script = "import macrofin, platformdirs; platformdirs.user_cache_dir('any', ensure_exists=True)"
    subprocess.run([sys.executable, "-c", script], env=given, check=True)
    assert (tmp_path / "cache" / "libraries" / "any").is_dir()


_SYMBOLS = """
import os, numba, macrofin.compiler.kernels

os.fork() and os.wait()
compiled = numba.njit("f8(f8)")(lambda x: 2 * x)
print(compiled.overloads[compiled.signatures[0]].fndesc.mangled_name, flush=True)
"""


def test_no_two_processes_give_a_function_the_same_symbol():
    """Cached kernels from both would be linked to whichever of the two was loaded first."""
    runs = [subprocess.check_output([sys.executable, "-c", _SYMBOLS], text=True) for _ in range(2)]
    assert len(set("".join(runs).split())) == 4
