"""The job of the target `reference`: copy a finished full run into the manual."""

import json
import logging
import platform
import shutil
import subprocess
import tempfile
from collections.abc import Collection, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml

from macrofin.core.errors import ConfigError
from macrofin.reference.page import front_page
from macrofin.report.requested import short_commit

FORMAT_VERSION = 1
MAX_BYTES = 5_000_000
SUMMARIES = (
    *("ratings", "summary", "findings", "claims", "scorecard"),
    *("diagnostics", "marginal_likelihoods"),
)

_PACKAGES = ("macrofin", "snakemake", "numpy", "scipy", "numba", "pandas", "xarray", "arviz")
#: What the results depend on.
_SOURCES = ("src", "config", "workflow", "data", "constraints.txt")
_TO_DATE = ("to_date.csv", "to_date.md", "to_date_diagnostics.csv")
_KEPT = "The reference run did not make this table again."
_log = logging.getLogger(__name__)


def write_reference(
    outdir: str,
    folder: str,
    root: str,
    resolved: Mapping[str, Any],
    exhibits: Sequence[str],
    figures: Sequence[str],
    on_request: Sequence[str] = (),
) -> None:
    """Replace `folder` by the run in `outdir`, which must be the full run of `resolved`.

    `exhibits` are the run's tables and figures. Of the figures, those named in `figures` are kept.
    Of the tables `on_request`, those that have been made in full are kept. One that has not stays
    as the present reference has it, marked with the commit that made it.
    """
    results, target = Path(outdir, "results"), Path(folder)
    summaries = [results / f"{name}.csv" for name in SUMMARIES] + [results / "resolved_config.yaml"]
    _require_finished(results, resolved, [*summaries, *map(Path, exhibits)])
    if any(target.glob("*")) and not (target / "run.json").is_file():
        raise ConfigError(f"{target} holds other files than a reference run; move them away.")
    copies = {path.name: path for path in summaries}
    copies |= {f"{path.parent.name}/{path.name}": path for path in results.glob("*/solution.md")}
    copies |= {_name(path): path for path in map(Path, exhibits) if _is_kept(path, figures)}
    asked = {_name(path): path for path in map(Path, on_request) if _is_kept(path, ())}
    asked |= {name: results / name for name in _TO_DATE}
    asked = {name: path for name, path in asked.items() if name not in copies}
    unmade = {_stem(name) for name, path in asked.items() if not _made_in_full(path)}
    fresh = {name: path for name, path in asked.items() if _stem(name) not in unmade}
    kept = {name: target / name for name in asked.keys() - fresh if (target / name).is_file()}
    commit = _commit(Path(root), finished=(results / "report.html").stat().st_mtime)
    newer = {_stem(name): _commit(Path(root), path.stat().st_mtime) for name, path in fresh.items()}
    older = _commits_of(target, kept)
    run = {
        "format_version": FORMAT_VERSION,
        "commit": commit,
        # The commit that made each table on request, and those that this run did not make again.
        "on_request": dict(sorted((newer | older).items())),
        "kept": sorted(older),
        "seed": resolved["seed"],
        "machine": f"{platform.system()} {platform.machine()}",
        "versions": {"python": platform.python_version()} | {p: version(p) for p in _PACKAGES},
    }
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=target.parent) as scratch:
        new = Path(scratch, "new")
        for name, path in (copies | fresh | kept).items():
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, new / name)
            if name in kept and name.endswith(".md"):
                _mark_as_kept(new / name, older[_stem(name)])
        (new / "run.json").write_text(json.dumps(run, indent=2) + "\n", encoding="utf-8")
        (new / "README.md").write_text(front_page(new, run), encoding="utf-8")
        size = sum(path.stat().st_size for path in new.rglob("*") if path.is_file())
        if size > MAX_BYTES:
            raise ConfigError(
                f"the reference would take {size / 1e6:.1f} MB, and {MAX_BYTES / 1e6:g} are "
                "allowed. Keep fewer figures in workflow/rules/reference.smk."
            )
        if target.exists():
            target.rename(Path(scratch, "old"))
        new.rename(target)
    _log.info("wrote %s (%.1f MB) at commit %s", target, size / 1e6, run["commit"])


def _name(path: Path) -> str:
    """A table's or figure's path in the reference."""
    return f"{path.parts[-3 if path.parent.name == 'tables' else -2]}/{path.name}"


def _stem(name: str) -> str:
    return name.rpartition(".")[0]


def _is_kept(path: Path, figures: Sequence[str]) -> bool:
    if path.parent.name == "tables":
        return path.suffix in (".csv", ".md")
    return path.suffix == ".png" and _stem(_name(path)) in figures


def _commits_of(reference: Path, names: Collection[str]) -> dict[str, str]:
    """The commit that made each of these files of the present reference, by its stem."""
    run = json.loads((reference / "run.json").read_text(encoding="utf-8")) if names else {}
    return {stem: run.get("on_request", {}).get(stem, run["commit"]) for stem in map(_stem, names)}


def _mark_as_kept(page: Path, commit: str) -> None:
    text = page.read_text(encoding="utf-8")
    if _KEPT not in text:
        note = f"{_KEPT} It was made at commit {short_commit(commit)}."
        page.write_text(f"{text}\n{note}\n", encoding="utf-8")


def _require_finished(results: Path, resolved: Mapping[str, Any], files: list[Path]) -> None:
    if resolved["preset"] != "full":
        raise ConfigError(f"a {resolved['preset']} run is a draft, and cannot be the reference.")
    report = results / "report.html"
    if missing := [path for path in (report, *files) if not path.is_file()]:
        raise ConfigError(f"the run is not finished: {missing[0]} is missing. Run `make` first.")
    recorded = yaml.safe_load((results / "resolved_config.yaml").read_text(encoding="utf-8"))
    recorded.pop("format_version")
    if recorded["preset"] != "full":
        raise ConfigError(f"{results} holds a draft, which cannot be the reference.")
    if _plain(recorded) != _plain(resolved):
        raise ConfigError(f"{results} was made with another configuration. Run `make` first.")
    for path in [*results.glob("*/posterior/*.nc"), *results.glob("*/tables/*.csv")]:
        if path.stat().st_mtime > report.stat().st_mtime and (
            path in files or path.parents[1] / "tables" / f"posterior_{path.stem}.csv" in files
        ):
            raise ConfigError(f"the run is not finished: {path} is newer than the report.")


def _made_in_full(table: Path) -> bool:
    return table.is_file() and "DRAFT" not in table.read_text(encoding="utf-8")


def _plain(values: Mapping[str, Any]) -> str:
    return json.dumps(values, sort_keys=True, default=str)


def _commit(root: Path, finished: float) -> str:
    """The commit of the code, and a warning in it if the results may be of other code."""

    def git(*arguments: str) -> str:
        return subprocess.check_output(["git", *arguments], cwd=root, text=True).strip()

    if not (root / ".git").exists() or not shutil.which("git"):
        return "unknown"
    commit = git("rev-parse", "HEAD")
    if git("status", "--porcelain", "--", *_SOURCES):
        return f"{commit} with uncommitted changes"
    files = [root / name for name in git("ls-files", "-z", "--", *_SOURCES).split("\0") if name]
    if any(path.stat().st_mtime > finished for path in files):
        return f"{commit} or an earlier one"
    return commit
