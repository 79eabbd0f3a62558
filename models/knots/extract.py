"""Looking up rows in one of the catalogue's files, which have a name and a key in their first two cells."""

from functools import cache, cached_property
from pathlib import Path

SEARCHES = 30  # through the text cost as much as an index, which most commands are then spared


class Extract:
    def __init__(self, path: Path) -> None:
        self._text, self._searches = path.read_text(encoding="ascii"), 0

    @cached_property
    def rows(self) -> list[list[str]]:
        return [line.split("\t") for line in self._text.splitlines() if not line.startswith("#")]

    def row(self, name: str) -> list[str] | None:
        """Return the cells after this name, if it is there."""
        rows = self._rows_with(0, name)
        return rows[0][1:] if rows else None

    def names_with(self, key: str) -> list[str]:
        return [row[0] for row in self._rows_with(1, key)]

    def _rows_with(self, column: int, cell: str) -> list[list[str]]:
        self._searches += 1
        if self._searches > SEARCHES:
            return self._indices[column].get(cell, [])
        text, wanted, rows, end = self._text, f"\t{cell}\t" if column else f"\n{cell}\t", [], 0
        while (place := text.find(wanted, end)) >= 0:
            end = text.index("\n", place + 1)
            rows.append(text[text.rindex("\n", 0, place + 1) + 1 : end].split("\t"))
        return [row for row in rows if row[column] == cell]

    @cached_property
    def _indices(self) -> list[dict[str, list[list[str]]]]:
        indices: list[dict[str, list[list[str]]]] = [{}, {}]
        for row in self.rows:
            for index, cell in zip(indices, row, strict=False):
                index.setdefault(cell, []).append(row)
        return indices


extract = cache(Extract)
