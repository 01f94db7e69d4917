"""Turn a path, an open file or a DataFrame into sheets of cells."""

import codecs
import csv
import io
import os
import re
import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, pairwise, takewhile
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeAlias

import numpy as np

from invsc.model.errors import InputError
from invsc.read.cells import Cell, Row, Sheet, blanked, column_number, filled
from invsc.read.findings import LIMITS, MOST_ROWS, Findings, check_size, refused
from invsc.read.formats import cell_value
from invsc.read.workbooks import worksheets

if TYPE_CHECKING:
    import pandas as pd

TableSource: TypeAlias = "str | os.PathLike[str] | IO[str] | IO[bytes] | pd.DataFrame"

_SEPARATORS = ",;\t|"
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FORMATS = {
    "a PDF": rb"%PDF",
    "compressed": rb"\x1f\x8b",
    "HTML, whatever its name": rb"(?i)(?:\xef\xbb\xbf)?\s*<(?:!doctype|html|head|meta|body|table)",
    "XML": rb"(?:\xef\xbb\xbf)?\s*<\?xml",
}
_RANGE = re.compile(r"([A-Z]{1,3})([1-9]\d{0,6})?:([A-Z]{1,3})([1-9]\d{0,6})?")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # begins like UTF-16's mark, so it comes first
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_WESTERN = "cp1252"
_CODE_PAGES = [*(f"cp{page}" for page in range(1250, 1258)), "cp932", "gbk", "cp949", "cp950"]
_TELLTALES = {
    "cp1253": rb'(?<![^\s,;"])\xf0_?[rif](?![^\s,;"])',  # π_r
    "cp1250": rb"[\d\s\xa0(]z\xb3(?![a-z])",  # zł
    "cp932": rb"(?:\x82[\x9f-\xf1]|\x83[\x40-\x96]){2}",  # kana
}
# Other code pages, read as the western one, give runs of accents, or signs such as ³ in a word.
_NOT_WESTERN = re.compile(
    rb"[\x81-\x9f\xa1-\xff]{3}|[a-z\xc0-\xff][\xa3\xa5\xaf\xb3\xb9\xbc\xbe\xbf][a-z\xc0-\xff]"
    rb"|\xec[a-z\x9a\x9e]|\xf8[\xe1\xed]"  # Czech ě and ř, which look like ì and ø
    rb"|[\x82\x83]",  # which begin Japanese kana
    re.IGNORECASE,
)
# In Thai, each vowel and tone mark has its one place before, over or after a consonant.
_THAI = re.compile(
    rb"(?:[\0-\x7f\xe6]"
    rb"|[\xe0-\xe4]?[\xa1-\xce][\xd1\xd4-\xd9]?[\xe7-\xec]?(?:\xd2?\xd0|[\xd2\xd3])?)++"
)
_KOREAN = re.compile(rb"(?:[\0-\x7f]|[\xb0-\xc8][\xa1-\xfe])++")  # which may pass for Thai
_LONE_QUOTE = re.compile(rb'"(?<![^,;\t|\n \0]")[ \0]*(?:[,;\t|\r\n]|$)')


def name_of(source: TableSource) -> str:
    """What messages call a source."""
    if isinstance(source, str | os.PathLike):
        return str(source)
    if _is_frame(source):
        return "the DataFrame"
    if not hasattr(source, "read"):
        problem, cure = wrong_type(source, "Give a path, an open file or a DataFrame")
        raise InputError(f"The table {problem}. {cure}.")
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "the open file"


def wrong_type(source: object, cure: str) -> tuple[str, str]:
    """The problem with what is no pandas DataFrame, and its cure. Polars has one of its own."""
    kind = type(source)
    if not any(hasattr(kind, method) for method in ("to_pandas", "collect_schema")):
        return f"is a {kind.__name__}", cure
    calls = ".to_pandas()" if hasattr(kind, "to_pandas") else ".collect().to_pandas()"
    return f"is a {kind.__module__.partition('.')[0]} {kind.__name__}", f"Call {calls} on it first"


def open_sheets(
    source: TableSource, findings: Findings, sheet: str | None, encoding: str | None
) -> list[Sheet]:
    """The sheets of a source. Its contents decide the format, not its name."""
    name = findings.source
    data = b"" if _is_frame(source) else _contents(source, name)
    is_workbook = data[:4] in _WORKBOOKS
    if encoding is not None and (is_workbook or isinstance(data, str) or not data):
        raise refused(name, "idle-flag", flag="--encoding")
    if sheet is not None and not is_workbook:
        raise refused(name, "idle-flag", flag="--sheet")
    if isinstance(data, str):
        return _text_sheets(data.encode(errors="replace"), "utf-8", findings)
    if is_workbook:
        return worksheets(data, findings, sheet)
    return _text_sheets(data, encoding, findings) if data else [_frame_sheet(source, name)]


def _text_sheets(data: bytes, encoding: str | None, findings: Findings) -> list[Sheet]:
    name = findings.source
    for kind, start in _OTHER_FORMATS.items():
        if re.match(start, data):
            raise refused(name, "other-format", format=kind)
    encoding = _encoding(data, encoding, findings)
    # Only the right separator will show known headers, so each is tried.
    separators = [each for each in _SEPARATORS if each.encode() in data] or [","]
    return [Sheet(name, _rows(data, encoding, name, each), separator=each) for each in separators]


def cropped(sheet: Sheet, cell_range: str) -> Sheet:
    """Only the cells in a range such as A1:F20 or A:F. Those around it may be settings."""
    found = _RANGE.fullmatch(re.sub(r"[$\s]", "", str(cell_range)).upper())
    left, right, lines = 0, 0, range(0)
    if found and bool(found[2]) == bool(found[4]):
        left, right = column_number(found[1]) - 1, column_number(found[3])
        lines = range(int(found[2] or 1), int(found[4] or MOST_ROWS) + 1)
    if not (lines and left < right <= LIMITS["columns"]):
        raise refused(sheet.source, "bad-range", given=cell_range)
    rows = takewhile(lambda row: row[0] < lines.stop, sheet.rows())
    inside = ((n, blanked(row[:right], 0, left)) for n, row in rows if n in lines)
    outside = [(n, blanked(row, left, right) if n in lines else row) for n, row in sheet.head]
    return replace(sheet, unread=(row for row in inside if filled(row[1])), outside=outside)


def _is_frame(source: object) -> bool:
    pandas = sys.modules.get("pandas")  # slow to import, and loaded by whoever has a DataFrame
    return pandas is not None and isinstance(source, pandas.DataFrame)


def _frame_sheet(frame: Any, name: str) -> Sheet:
    """The headers and rows of a DataFrame. An index that says something is a column too."""
    check_size(name, len(frame) + 1, "rows")
    check_size(name, len(frame.columns), "columns")
    if frame.size > LIMITS["filled cells"]:
        check_size(name, int(frame.count().sum()), "filled cells")
    index, columns = frame.index, list(frame.items())
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    for level in reversed(levels):
        says_something = level.name is not None or level.dtype.kind not in "iu"
        if says_something and level.name not in frame.columns:
            columns.insert(0, ("" if level.name is None else level.name, level))
    headers: list[Cell] = []
    for label, _ in columns:
        parts = label if isinstance(label, tuple) else [label]
        headers.append(re.sub(r"Unnamed: \d\w*", "", " ".join(map(str, parts))).strip())
    records = map(list, zip(*(_frame_cells(column) for _, column in columns), strict=True))
    rows = enumerate(chain([headers], records), 1)
    filled_rows = (row for row in rows if row[1].count("") < len(headers))
    return Sheet(name, filled_rows, row_labels=index)


def _frame_cells(column: Any) -> list[Cell]:
    if column.dtype.kind in "iuf":
        numbers = column.to_numpy(float, na_value=np.nan)
        if not (abs(numbers) >= 2**53).any():  # or else they may be codes too long for a float
            cells = numbers.astype(object)
            cells[np.isnan(numbers)] = ""
            return list(cells)
    values = column.astype(object).where(column.notna(), "")
    return [cell_value(each.item() if isinstance(each, np.generic) else each) for each in values]


def _contents(source: Any, name: str) -> bytes | str:
    data: bytes | str
    try:
        if isinstance(source, str | os.PathLike):
            check_size(name, size := Path(source).stat().st_size, "bytes")
            with Path(source).open("rb") as file:
                data = file.read(size or LIMITS["bytes"] + 1)  # a pipe does not state its size
        else:
            data = source.read(LIMITS["bytes"] + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise refused(name, "unreadable", reason=getattr(error, "strerror", error)) from None
    check_size(name, len(data), "bytes")
    if not data:
        raise refused(name, "empty-file")
    return data


def _rows(data: bytes, encoding: str, source: str, separator: str) -> Iterator[Row]:
    text = io.TextIOWrapper(io.BytesIO(data), encoding=encoding, newline="")
    lines: Iterator[str] = chain([text.readline().removeprefix("\ufeff")], text)
    if b"\x1a" in data[-4:]:  # DOS's end of file
        lines = (line.removesuffix("\x1a") for line in lines)
    number, width, lines_done, size = 0, 0, 0, 0
    may_be_too_full = len(data) > LIMITS["filled cells"]

    def with_ditto_marks_quoted(lines: Iterator[str]) -> Iterator[str]:
        """A lone quotation mark opens no quotation if its row is whole without one."""
        for at, (line, following) in enumerate(pairwise(chain(lines, [""]))):
            cells = list(map(str.strip, line.split(separator)))
            next_is_whole = not following.strip() or following.count(separator) + 1 >= width
            if '"' in cells and at == lines_done and len(cells) == width and next_is_whole:
                line = separator.join('""""' if cell == '"' else cell for cell in cells) + "\n"
            yield line

    if _LONE_QUOTE.search(data):
        lines = with_ditto_marks_quoted(lines)
    # Unless the reader is strict, one unclosed quotation swallows the rows below it.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for number, fields in enumerate(reader, 1):
            cells: list[Cell] = list(map(str.strip, fields))
            lines_done = reader.line_num
            if may_be_too_full:
                check_size(source, size := size + len(cells) - cells.count(""), "filled cells")
            if any(cells):
                width = len(cells)
                yield number, cells
    except csv.Error:
        raise refused(source, "stray-quote", f"row {number + 1}") from None


def _encoding(data: bytes, given: str | None, findings: Findings) -> str:
    """The encoding of a text file. A code page is only ever a guess, so choosing one is noted."""
    name, stated = findings.source, given or _marked(data)
    encoding = stated or "utf-8"
    try:
        text = data.decode(encoding).rstrip("\x1a")
    except LookupError:
        raise refused(name, "bad-encoding", given=given) from None
    except UnicodeError:
        if not stated and (page := _code_page(data)):
            findings.add("code-page", page=page)
            return _encoding(data, page, findings)
        row = data.decode(encoding, "replace").partition("\ufffd")[0].count("\n") + 1
        raise refused(name, "encoding", f"row {row}", encoding=encoding) from None
    line_ends = text.count("\n", 0, -1) or text.count("\r", 0, -1)
    check_size(name, line_ends + 1, "rows")
    return encoding


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:400]  # unmarked UTF-16 shows in its every other byte being zero
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 4:
            return encoding
    return None


def _code_page(data: bytes) -> str | None:
    """The likeliest Windows code page, if any fits."""
    from charset_normalizer import from_bytes

    def fits(page: str) -> bool:
        return "\ufffd" not in data.decode(page, "replace")

    start = data[:1_000_000]
    as_utf8 = start.decode(errors="replace")
    beyond_ascii = len(as_utf8) - len(as_utf8.encode("ascii", "ignore"))
    if beyond_ascii > 3 * as_utf8.count("\ufffd"):
        return None  # UTF-8 with a stray byte, which any code page would garble
    for page, sign in _TELLTALES.items():
        if re.search(sign, start) and fits(page):
            return page
    # Digits and English headers would drown out the few cells that tell code pages apart.
    cells = re.split(rb'[,;"\t\r\n]', start)
    sample = b" ".join(dict.fromkeys(cell for cell in cells if not cell.isascii()))
    if fits(_WESTERN) and not _NOT_WESTERN.search(sample):
        return _WESTERN
    has_vowels = re.search(rb"[\xd1-\xd9\xe0-\xec]", sample)
    if has_vowels and _THAI.fullmatch(sample) and not _KOREAN.fullmatch(sample):
        return "cp874"
    sample = (sample + b" ") * (1 + 500 // (len(sample) + 1))  # too little text goes unjudged
    guesses = [match.encoding for match in from_bytes(sample, cp_isolation=_CODE_PAGES)]
    return next(filter(fits, [*guesses, _WESTERN]), None)
