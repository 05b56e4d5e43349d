"""A delimited table as columns of text, each row with its line number."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from windclim.data._text.header import SPACES, SPREADSHEET_ERROR, Header, key, split
from windclim.data._text.numbers import is_blank, parse_numbers
from windclim.data._text.spans import Spans, as_bools, matches, may_hold
from windclim.data._text.tally import Tally
from windclim.data._text.times import AmbiguousDateError, Times, parse_times
from windclim.data._text.workbook import SHEET_MARK
from windclim.schemas._base import BoolArray, FloatArray, InputError, IntArray

_BLOCK_BYTES = 16 << 20


class Cells:
    """Columns by name, whatever the case and punctuation. An absent column reads as blank."""

    def __init__(self, columns: dict[str, pa.Array], lines: IntArray, tally: Tally) -> None:
        self._columns = columns
        self.lines = lines
        self.tally = tally

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: str) -> bool:
        return key(name) in self._columns

    def __getitem__(self, rows: BoolArray) -> Cells:
        columns = {name: column.filter(rows) for name, column in self._columns.items()}
        return Cells(columns, self.lines[rows], self.tally)

    def text(self, *names: str) -> pa.Array:
        """The first of these columns that the table has."""
        for name in names:
            if name in self:
                return self._columns[key(name)]
        return pa.repeat("", len(self))

    def ids(self, *names: str) -> pa.Array:
        """Text, without the `.0` that a program adds when it takes an id for a number."""
        texts = self.text(*names)
        if not may_hold(texts, ".0", ",0"):
            return texts
        return pc.replace_substring_regex(texts, r"^(\d+)[.,]0+$", r"\1")

    def numbers(self, *names: str, decimal: str | None = None) -> FloatArray:
        """NaN where a cell is blank, or is no number, which is counted."""
        if not any(name in self for name in names):
            return np.full(len(self), np.nan)
        values, unreadable = parse_numbers(self.text(*names), decimal)
        self.tally.add(f"{names[0]} is not a number", self.lines[unreadable])
        return values

    def times(self, texts: pa.Array, day_first: bool | None, option: str) -> Times:
        """Read a column of times. `option` says how the user can settle day or month first."""
        try:
            return parse_times(texts, day_first)
        except AmbiguousDateError as error:
            cause = f"line {self.lines[error.row]}: {texts[error.row].as_py()!r} {error}: {option}"
            raise InputError(self.tally.path, cause) from error

    def filled(self, *names: str) -> BoolArray:
        return ~is_blank(self.text(*names))


def read_cells(
    content: bytes,
    header: Header,
    tally: Tally,
    wanted: Iterable[str] | None = None,
    *,
    ragged: bool = False,
) -> Cells:
    """The rows under a header, without empty rows, comments and repeats of the header.

    Rows with too many or too few cells are counted and left out. `ragged` lets a row stop early,
    as in tables that people type. A last row that stops early without a line end is a cut-off.
    """
    lines = Spans.of_lines(content)
    rows = np.flatnonzero(_is_row(lines, header))
    numbers = rows + (0 if content.startswith(SHEET_MARK) else 1)
    keys = header.keys
    chosen = set(keys) if wanted is None else {key(name) for name in wanted}
    places = {name: keys.index(name) for name in keys if name in chosen}
    body = Spans(lines.data, lines.starts, np.minimum(lines.ends + 1, len(content)))[rows]
    text, delimiter = body.to_arrow(), header.delimiter
    if delimiter == SPACES:
        text = pc.replace_substring_regex(text, r'[ \t]*("[^"\n]*"|[^ \t\n]+)[ \t]*', "\t\\1")
        text, delimiter = pc.replace_substring_regex(text, r"^\t", ""), "\t"
    elif f'{delimiter} "'.encode() in content:
        text = pc.replace_substring_regex(text, f'{re.escape(delimiter)} +"', f'{delimiter}"')
    table, odd = _parse(text, delimiter, len(keys), places.values())
    if odd or table.num_rows != len(rows):
        open_end = bool(rows[-1] == len(lines) - 1) and not content.endswith(b"\n")
        text, numbers = _mend(text, numbers, delimiter, header, tally, ragged, open_end)
        table, _ = _parse(text, delimiter, len(keys), places.values())
    columns = {name: _trimmed(table[str(place)]) for name, place in places.items()}
    return Cells(columns, numbers, tally)


def _is_row(lines: Spans, header: Header) -> BoolArray:
    texts = lines.to_arrow()
    row = ~matches(texts, r'^(?:[\s,;|"]|\xc2\xa0)*$|^\s*"?#')
    rows = np.flatnonzero(~row)
    row[rows] = matches(texts.take(rows), SPREADSHEET_ERROR)
    row[: header.index + 1] = False
    first = header.index if header.own_line is None else header.own_line
    for line in range(max(first, 0), header.index + 1):
        row &= ~pc.equal(texts, texts[line]).to_numpy(zero_copy_only=False)
    return row


def _parse(
    rows: pa.Array, delimiter: str, width: int, places: Iterable[int]
) -> tuple[pa.Table, bool]:
    """The rows as a table of text, and whether Arrow found fault with any."""
    wanted = [str(place) for place in places]
    empty = pa.table({name: pa.array([], pa.string()) for name in wanted})
    if not len(rows):
        return empty, False
    spans = Spans.of_arrow(rows)
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(spans.data[: spans.ends[-1]])),
            pyarrow.csv.ReadOptions(
                column_names=[str(place) for place in range(width)],
                use_threads=False,
                block_size=_BLOCK_BYTES,
            ),
            pyarrow.csv.ParseOptions(delimiter=delimiter),
            pyarrow.csv.ConvertOptions(
                include_columns=wanted, column_types=dict.fromkeys(wanted, pa.string())
            ),
        )
    except pa.ArrowInvalid:
        return empty, True
    return table, rows[-1].as_py().count(b'"') % 2 == 1


def _mend(
    rows: pa.Array,
    numbers: IntArray,
    delimiter: str,
    header: Header,
    tally: Tally,
    ragged: bool,
    open_end: bool,
) -> tuple[pa.Array, IntArray]:
    """Rewrite the rows that do not plainly have the header's number of cells, or drop them."""
    width = len(header.names)
    named = max((place + 1 for place, name in enumerate(header.names) if name), default=width)
    named = header.width or named
    mark = f"\\x{ord(delimiter):02x}"
    bare = pc.replace_substring_regex(rows, rf'(^|{mark})"(?:[^"]|"")*"', r"\1")
    counts = pc.count_substring(bare, delimiter).to_numpy() + 1
    odd = np.flatnonzero((counts != width) | matches(bare, '"'))
    texts: list[bytes] = rows.to_pylist()
    keep = np.ones(len(texts), bool)
    for row in odd.tolist():
        if not keep[row]:
            continue
        last = _end_of_quoted_cell(texts, row, mark) if ragged else row
        keep[row + 1 : last + 1] = False
        line = b" ".join(text.rstrip(b"\n") for text in texts[row : last + 1]).decode()
        cells = split(line, delimiter)
        unclosed = line.count('"') % 2 == 1
        short = len(cells) < named
        if open_end and last == len(texts) - 1 and (short or unclosed):
            typed = ragged and not unclosed and (len(texts) == 1 or (counts[:-1] < named).any())
            if not typed and re.match(r"\W*\d|\S+[,;|\t]", line):
                raise tally.cut_off(numbers[row])
        if any(cells[width:]) or (short and not ragged):
            keep[row] = False
            reason = "fewer cells than the header" if short else "more cells than the header"
            tally.add(reason, numbers[row : row + 1])
        else:
            mended = io.StringIO()
            writer = csv.writer(mended, delimiter=delimiter, lineterminator="\n")
            writer.writerow([*cells, *[""] * (width - len(cells))][:width])
            texts[row] = mended.getvalue().encode()
    return pa.array(texts, pa.large_binary()).filter(keep), numbers[keep]


def _end_of_quoted_cell(texts: list[bytes], row: int, mark: str) -> int:
    """The last line of a row in which a quoted note runs over a few lines."""
    if texts[row].count(b'"') % 2:
        for last in range(row + 1, min(row + 20, len(texts))):
            if b'"' in texts[last]:
                closes = re.match(rf'(?:[^"]|"")*"(?:{mark}|$)'.encode(), texts[last])
                return last if closes else row
    return row


def _trimmed(column: pa.ChunkedArray) -> pa.Array:
    texts = column.combine_chunks()
    if not as_bools(pc.string_is_ascii(texts)).all():  # no-break spaces, full-width digits
        texts = pc.utf8_normalize(texts, "NFKC")
    texts = pc.utf8_trim_whitespace(texts)
    if may_hold(texts, *"'=") and any(as_bools(pc.starts_with(texts, m)).any() for m in "'="):
        # The ways of keeping leading zeros in a spreadsheet.
        texts = pc.replace_substring_regex(texts, r"""^(?:="(.*)"|'([^']*)'?)$""", r"\1\2")
    return texts
