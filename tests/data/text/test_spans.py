"""The reference is Python's own handling of bytes."""

import re

import numpy as np
import pytest

from windclim.data._text import Spans, as_bytes, digits, row_runs, spans


def scrambled(letters, size):
    return bytes(np.random.default_rng(size).choice(list(letters), size).tolist())


@pytest.mark.parametrize("size", [1, 2, 63, 64, 65, 129, 5000])
@pytest.mark.parametrize(
    ("tag", "by"), [(b"R", b""), (b"RE", b""), (b"REM", b"REM"), (b"REM", b"EM"), (b"REM", b"M")]
)
def test_a_tag_is_found_across_blocks_and_never_across_rows(monkeypatch, size, tag, by):
    monkeypatch.setattr(spans, "_BLOCK", 128)
    content = scrambled(b"REM\n", size)
    rows, at = Spans.of_lines(content).find(tag, by=by)
    assert at.tolist() == [found.start() for found in re.finditer(tag, content)]
    assert rows.tolist() == [content.count(b"\n", 0, place) for place in at]


@pytest.mark.parametrize("size", [1, 2, 3, 127, 128, 129, 5000, 5001])
@pytest.mark.parametrize(("start", "end"), [(b"", b""), (b"EM", b"RE"), (b"REM", b"REM")])
def test_a_lone_tag_is_found_at_odd_and_even_places(monkeypatch, size, start, end):
    monkeypatch.setattr(spans, "_BLOCK", 128)
    content = start + scrambled(b"REM\n", size) + end
    _, at = Spans.of_lines(content).find_alone(b"REM")
    assert at.tolist() == [found.start() for found in re.finditer(b"REM", content)]


def test_a_window_past_either_end_repeats_the_byte_there():
    window = Spans.of_lines(b"abcdef").window(np.array([-2, 1, 4]), 4)
    assert as_bytes(window) == [b"aaab", b"bcde", b"efff"]


@pytest.mark.parametrize("width", range(1, 9))
def test_digits_are_read_and_anything_else_is_nan(width):
    matrix = np.frombuffer(scrambled(b"0123456789" * 3 + b"/: ", 200 * width), np.uint8)
    matrix = matrix.reshape(-1, width)
    expected = [int(text) if text.isdigit() else np.nan for text in as_bytes(matrix)]
    np.testing.assert_array_equal(digits(matrix), expected)


def test_a_change_in_any_column_starts_a_run():
    matrix = np.tri(20, 19, -1, dtype=np.uint8).repeat(2, axis=0)
    firsts, counts = row_runs(matrix)
    assert (firsts.tolist(), set(counts)) == (list(range(0, 40, 2)), {2})


@pytest.mark.parametrize("longest", [b"1234567", b"12345678"])
def test_coded_rows_spell_the_rows(longest):
    rows = [b"1", b"", b"\x001", b"1\x00", longest, b"1", b"", b"0" + longest[1:], b"1"]
    words, places = Spans.of_lines(b"\n".join(rows)).coded()
    assert words.take(places).to_pylist() == rows
    assert len(words) == len(set(rows))
