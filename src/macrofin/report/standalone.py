"""A report on one model, written without the workflow."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from macrofin.report.exhibits import Exhibits
from macrofin.report.markup import literal
from macrofin.report.page.build import write_report


class _AnyExhibits(Exhibits):
    """Takes exhibits of any name, where a job of the workflow declares its own."""

    def __init__(self, folder: Path, record: Path, name: str, draft: bool) -> None:
        super().__init__([record], {"study": name, "draft": draft, "titles": {}})
        self._folder = folder

    def _title(self, name: str) -> str:
        return literal(name.replace("_", " ").capitalize())

    def _table_stem(self, name: str) -> Path:
        return self._folder / "tables" / name

    def _figure_stem(self, name: str) -> Path:
        return self._figures.setdefault(name, self._folder / "figures" / name)

    @property
    def pictures(self) -> list[Path]:
        return [stem.with_name(f"{name}.png") for name, stem in self._figures.items()]


@contextmanager
def standalone_report(
    folder: Path,
    *,
    name: str,
    title: str = "",
    posteriors: Sequence[Path] = (),
    labels: Mapping[str, str] | None = None,
    draft: bool = False,
) -> Iterator[Exhibits]:
    """Collect exhibits into `folder`/tables and figures, then write `folder`/report.html.

    The report shows the chains of `posteriors`, under the parameters' `labels`.
    """
    with TemporaryDirectory() as scratch:
        record = Path(scratch, "record.json")
        with _AnyExhibits(Path(folder), record, name, draft) as out:
            yield out
        write_report(
            studies={name: {"title": title, "labels": labels or {}, "is_paper": False}},
            records=[record],
            figures=out.pictures,
            posteriors=posteriors,
            draft=draft,
            destination=Path(folder, "report.html"),
        )
