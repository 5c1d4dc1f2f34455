"""A summary and its tables as plain text, as records, and as HTML for a notebook."""

from base64 import b64encode
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from mbpd_dsl.errors import InputError, suggest
from mbpd_dsl.model.shown import Record
from mbpd_dsl.reports.render.drawing import Drawing
from mbpd_dsl.reports.render.table import Table, show


@dataclass(frozen=True)
class View:
    """How a thing is shown, each part made on demand. `main` titles the default table."""

    summary: Callable[[], Iterable[str | Table]]
    parts: Callable[[], Iterable[str | Table]]
    main: str
    warnings: Sequence[object] = ()
    picture: Callable[[], Drawing | bytes | None] = lambda: None
    unfolded: int = 100
    """The tables that a notebook shows at once. The rest open at a click."""

    def text(self) -> str:
        from mbpd_dsl.reports.render.terminal import as_text

        return "\n".join([*map(str, self.warnings), as_text(self.summary())])

    def _by_title(self) -> dict[str, Table]:
        return {part.title: part for part in self.parts() if isinstance(part, Table)}

    def tables(self) -> dict[str, list[Record]]:
        return {title: table.records() for title, table in self._by_title().items()}

    def records(self, title: str | None) -> list[Record]:
        found = self._by_title()
        if title is None:
            return found[self.main].records() if self.main in found else []
        for own, table in found.items():
            if own.casefold() == str(title).casefold():
                return table.records()
        hint = suggest(str(title), found, f"there are: {'; '.join(found) or 'none'}")
        raise InputError(f"there is no table `{title}`; {hint}")

    def html(self) -> str:
        """The summary for a notebook. A picture is an image, which keeps its styles apart."""
        from mbpd_dsl.common.templating import render

        picture, kind = self.picture(), "png"
        if isinstance(picture, Drawing):
            picture, kind = picture.alone().encode(), "svg+xml"
        parts = [part for part in self.summary() if isinstance(part, str) or part.rows]
        folded = [part for part in parts if isinstance(part, Table)][self.unfolded :]
        return render(
            "report/notebook.html.j2",
            parts=[part for part in parts if part not in folded],
            folded=folded,
            warnings=list(map(str, self.warnings)),
            picture=picture and f"data:image/{kind};base64,{b64encode(picture).decode()}",
            show=show,
        )
