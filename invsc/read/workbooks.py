"""The cells of xlsx, ods and xls workbooks, as their number formats and merges show them.

xlsx and ods are read as streams of XML, so time and memory follow the filled cells. The libraries
for them fill a sheet's whole rectangle, or lose the formats that tell 007 from 7 and 20% from 0.2.
"""

import datetime
import io
import posixpath
import re
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse

from invsc.model.errors import InputError
from invsc.read.cells import Cell, Code, Formula, Money, Row, Sheet, cell_at, column_number, quoted
from invsc.read.findings import Findings, check_size, refused
from invsc.read.numerals import is_number

_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f]|005F)_")  # how xlsx writes a control character
_PADDING = re.compile(r'("[^"]*"|\\.)|[_*].')  # _x leaves the width of x, and *x fills with it
_LITERAL = re.compile(r'"[^"]*"|\\.')
_CURRENCY_SIGN = re.compile(r"[€£¥₹]|\$(?!-)")  # [$-409] names a locale
_CODE_PART = re.compile(rf"{_LITERAL.pattern}|[0 -]")
_MERGE = re.compile(rb"""mergeCell ref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)""")
_STRAY_GAP = 1000  # empty columns, beyond which a cell cannot belong to any table

_SparseRow = tuple[int, dict[int, Cell]]  # a row's number, and its filled cells by position


class _Merge(NamedTuple):
    """A merged range, counted from 1, with both ends included."""

    left: int
    top: int
    right: int
    bottom: int


class _Worksheet(NamedTuple):
    name: str
    visible: bool
    rows: Iterable[_SparseRow]
    merges: list[_Merge]


def worksheets(data: bytes, findings: Findings, wanted: str | None) -> list[Sheet]:
    """Every visible sheet. Only the one that is `wanted`, if any is, may hold the table."""
    source = findings.source
    with _reading(source):
        found = list(_zipped(data, source) if data.startswith(b"PK") else _xls(data))
    sheets = []
    for each in found:
        chosen = each.visible if wanted is None else each.name.casefold() == wanted.casefold()
        if each.visible or chosen:
            place = f"{source}, sheet {quoted(each.name)}"
            rows = _unmerged(_dense(each, place, findings), each.merges)
            sheets.append(Sheet(place, rows, each.name, chosen=chosen))
    if not any(sheet.chosen for sheet in sheets):
        raise refused(source, "no-sheet", names=", ".join(quoted(each.name) for each in found))
    return sheets


def cell_value(value: Any, form: str = "") -> Cell:
    """A value in the number format `form`, as text wherever it shows as other than a number."""
    if isinstance(value, datetime.timedelta):
        return f"{value / datetime.timedelta(days=1):.12g} days"
    if isinstance(value, bool) or not isinstance(value, int | float):
        text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), str(value)).strip()
        return text.removesuffix(" 00:00:00") if isinstance(value, datetime.date) else text
    if isinstance(value, int) and value > 2**53:
        return str(value)  # a code too long for a float
    is_percentage, is_money, code_parts = _format(form)
    if is_percentage:
        return f"{value * 100:.12g}%"
    if code_parts and value >= 0 and value % 1 == 0:
        return Code(value, _in_places(int(value), code_parts))
    return Money(value) if is_money else float(value)


@lru_cache(maxsize=256)
def _format(form: str) -> tuple[bool, bool, list[str]]:
    """Whether a format shows a percentage or money, and its parts if it is like "SKU-"0000."""
    parts = _CODE_PART.findall(form)
    is_code = "".join(parts) == form and "0" in parts
    shown = _PADDING.sub(r"\1", form)
    is_percentage = "%" in _LITERAL.sub("", shown)
    return is_percentage, bool(_CURRENCY_SIGN.search(shown)), parts if is_code else []


def _in_places(value: int, parts: list[str]) -> str:
    places = parts.count("0")
    digits = str(value).zfill(places)
    spare = len(digits) - places  # the first place takes the digits that have none
    filling = iter([digits[: spare + 1], *digits[spare + 1 :]])
    return "".join(next(filling) if p == "0" else p.strip('"').removeprefix("\\") for p in parts)


@contextmanager
def _reading(source: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception:  # a damaged file can fail in any way
        raise refused(source, "damaged") from None


def _dense(sheet: _Worksheet, source: str, findings: Findings) -> Iterator[Row]:
    """Rows as lists. A stray cell far to the right would make each as long as the sheet is wide."""
    width = 0
    with _reading(source):
        for line, found in sheet.rows:
            check_size(source, line, "rows")
            cells: list[Cell] = []
            for at, cell in found.items():
                if at > max(width, len(cells)) + _STRAY_GAP:
                    findings.add("far-cells", place=f"row {line} of sheet {quoted(sheet.name)}")
                    break
                _fill(cells, at, cell)
            width = max(width, len(cells))
            if cells:
                yield line, cells


def _unmerged(rows: Iterable[Row], merges: list[_Merge]) -> Iterator[Row]:
    """The rows with merged values repeated, except where a merge only makes a cell larger."""
    starting: dict[int, list[_Merge]] = {}
    for merge in merges:
        starting.setdefault(merge.top, []).append(merge)
    active: list[tuple[_Merge, Cell]] = []
    above: list[Cell] = []
    for line, cells in rows:
        active = [(merge, value) for merge, value in active if merge.bottom >= line]
        active += [(merge, cell_at(cells, merge.left - 1)) for merge in starting.get(line, ())]
        is_record = bool(active) and any(map(is_number, cells))
        for merge, value in active:
            if value != "" and (is_record or not is_number(value)):
                _fill(cells, merge.left - 1, value)
            if is_record and is_number(value):
                _share_sideways(cells, above, merge, value)
        above = cells
        yield line, cells


def _share_sideways(cells: list[Cell], above: list[Cell], merge: _Merge, value: Cell) -> None:
    """A number is shared only between columns that the row above has."""
    if cell_at(above, merge.left - 1) != "":
        for position, over in enumerate(above[merge.left : merge.right], merge.left):
            if over != "":
                _fill(cells, position, value)


def _fill(cells: list[Cell], position: int, value: Cell) -> None:
    cells.extend([""] * (position + 1 - len(cells)))
    cells[position] = value


def _zipped(data: bytes, source: str) -> Iterator[_Worksheet]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile reads no more of a part than its declared size.
    check_size(source, sum(part.file_size for part in archive.infolist()), "bytes")
    if "content.xml" in archive.namelist():
        return _ods(_part(archive, "content.xml"), source)
    return _Xlsx(archive).sheets()


def _part(archive: zipfile.ZipFile, name: str) -> bytes:
    xml = archive.read(name)
    if b"<!ENTITY" in xml:  # no spreadsheet program writes these, and they can unfold without end
        raise ValueError(name)
    return xml


def _elements(xml: bytes, *names: str) -> Iterator[Element]:
    """Each element with one of these names, in any namespace, emptied once it has been used."""
    endings = tuple(f"}}{name}" for name in names)
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag.endswith(endings):
            yield element
            element.clear()


def _attributes(element: Element) -> dict[str, str]:
    """By name without the namespace. Of two with one name the later, an extension's, wins."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}


class _Xlsx:
    """An xlsx workbook. Strict Open XML differs only in its namespaces, which are not read."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        # openpyxl is slow to import
        from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

        self.archive = archive
        path = self._links("")["officeDocument"]
        self.book, self.links = fromstring(_part(archive, path)), self._links(path)
        options = {name: value for part in self.book for name, value in part.items()}
        self.uncalculated = options.get("fullCalcOnLoad") in ("1", "true")
        self.epoch = MAC_EPOCH if options.get("date1904") in ("1", "true") else WINDOWS_EPOCH
        self.strings = list(map(self._text, _elements(self._linked("sharedStrings"), "si")))
        styles = fromstring(self._linked("styles"))
        codes = {str(number): form for number, form in BUILTIN_FORMATS.items()}
        for each in styles.iterfind("{*}numFmts/*"):
            codes[each.attrib["numFmtId"]] = each.get("formatCode", "")
        forms = [codes.get(xf.get("numFmtId", ""), "") for xf in styles.iterfind("{*}cellXfs/*")]
        self.formats = {str(style): form for style, form in enumerate(forms)}
        self.date_formats = set(filter(is_date_format, set(forms)))

    def _links(self, path: str) -> dict[str, str]:
        """The parts that the part at `path` refers to, by id and by kind."""
        folder, name = posixpath.split(path)
        links = {}
        for link in fromstring(_part(self.archive, posixpath.join(folder, f"_rels/{name}.rels"))):
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
            links[link.attrib["Id"]] = links[posixpath.basename(link.attrib["Type"])] = target
        return links

    def _linked(self, link: str) -> bytes:
        path = self.links.get(link, "")
        return _part(self.archive, path) if path in self.archive.namelist() else b"<none/>"

    def sheets(self) -> Iterator[_Worksheet]:
        for sheet in map(_attributes, self.book.iterfind("{*}sheets/*")):
            xml = self._linked(sheet.get("id", ""))
            merges = [
                _Merge(column_number(a.decode()), int(top), column_number(b.decode()), int(bottom))
                for a, top, b, bottom in _MERGE.findall(xml)
            ]
            visible = sheet.get("state", "visible") == "visible"
            yield _Worksheet(sheet["name"], visible, self._rows(xml), merges)

    def _rows(self, xml: bytes) -> Iterator[_SparseRow]:
        line = 0
        for row in _elements(xml, "row"):
            line, column, cells = int(row.get("r", line + 1)), 0, {}
            for element in row:
                column = column_number(element.get("r", "").rstrip("0123456789")) or column + 1
                if len(element) and (cell := self._cell(element)) != "":
                    cells[column - 1] = cell
            yield line, cells

    def _cell(self, element: Element) -> Cell:
        parts = {part.tag.rpartition("}")[2]: part for part in element}
        kind = element.get("t", "n")
        saved = (parts["v"].text or "") if "v" in parts else ""
        # A program that calculates no formulas saves nothing for them, or 0.
        if "f" in parts and kind == "n" and (not saved or (saved == "0" and self.uncalculated)):
            return Formula(f"={parts['f'].text or ''}")
        if "is" in parts:
            return self._text(parts["is"])
        return self._saved(saved, kind, element.get("s", "0")) if saved else ""

    def _saved(self, saved: str, kind: str, style: str) -> Cell:
        if kind == "s":
            return self.strings[int(saved)]
        if kind == "b":
            return str(saved == "1")
        if kind != "n":
            return cell_value(saved.removesuffix("T00:00:00"))
        form = self.formats.get(style, "")
        if form in self.date_formats:
            return self._date(float(saved))
        return cell_value(int(saved) if saved.isdigit() else float(saved), form)

    def _date(self, days: float) -> Cell:
        try:
            return cell_value(self.epoch + datetime.timedelta(seconds=round(days * 86_400)))
        except OverflowError:
            return "#VALUE!"

    @staticmethod
    def _text(element: Element) -> Cell:
        runs = [*element.findall("{*}t"), *element.findall("{*}r/{*}t")]
        return cell_value("".join(run.text or "" for run in runs))


def _ods(xml: bytes, source: str) -> Iterator[_Worksheet]:
    """The sheets of an ods workbook, in which one element may stand for many rows or cells."""
    hidden: set[str] = set()
    rows: list[tuple[range, dict[int, Cell]]] = []
    merges: list[_Merge] = []
    line, size = 1, 0
    for element in _elements(xml, "style", "table-row", "table"):
        own = _attributes(element)
        if element.tag.endswith("}style"):
            if any(_attributes(part).get("display") == "false" for part in element):
                hidden.add(own["name"])
        elif element.tag.endswith("}table"):
            repeated = ((each, cells) for lines, cells in rows for each in lines)
            yield _Worksheet(own["name"], own.get("style-name") not in hidden, repeated, merges)
            rows, merges, line = [], [], 1
        else:
            lines = range(line, line + int(own.get("number-rows-repeated", 1)))
            if cells := _ods_row(element, line, merges, source):
                check_size(source, lines.stop - 1, "rows")
                check_size(source, size := size + len(lines) * len(cells), "filled cells")
                rows.append((lines, cells))
            line = lines.stop


def _ods_row(row: Element, line: int, merges: list[_Merge], source: str) -> dict[int, Cell]:
    cells: dict[int, Cell] = {}
    start = 0
    for element in row:
        own = _attributes(element)
        stop = start + int(own.get("number-columns-repeated", 1))
        if (cell := _ods_cell(element, own)) != "":
            check_size(source, stop, "columns")
            cells |= dict.fromkeys(range(start, stop), cell)
            across, down = (int(own.get(f"number-{way}-spanned", 1)) for way in ("columns", "rows"))
            if across * down > 1:
                merges.append(_Merge(start + 1, line, start + across, line + down - 1))
        start = stop
    return cells


def _ods_cell(element: Element, own: dict[str, str]) -> Cell:
    kind = own.get("value-type")
    shown = "\n".join(_ods_text(part) for part in element if part.tag.endswith("}p")).strip()
    if kind == "error":
        return shown if shown.startswith("#") else "#VALUE!"
    if kind == "date":
        return own["date-value"].removesuffix("T00:00:00")
    if kind is None and "formula" in own and not len(element):
        return Formula("=" + own["formula"].partition("=")[2])
    if "value" not in own or kind == "string":
        return shown or own.get("string-value", "").strip()
    value = float(own["value"])
    if kind == "float" and re.fullmatch(r"0\d+|[A-Za-z]+-?\d+", shown):
        return Code(value, shown)
    return cell_value(value, {"percentage": "0%", "currency": "$0"}.get(kind or "", ""))


def _ods_text(element: Element) -> str:
    blank = {"s": " ", "tab": "\t", "line-break": "\n"}.get(element.tag.rpartition("}")[2], "")
    inner = "".join(_ods_text(part) + (part.tail or "") for part in element)
    return blank * min(int(_attributes(element).get("c", 1)), 100) + (element.text or "") + inner


def _xls(data: bytes) -> Iterator[_Worksheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def shown(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return cell_value(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return cell_value(bool(cell.value))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return cell_value(xlrd.xldate_as_datetime(cell.value, book.datemode))
        form = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return cell_value(cell.value, (form and form.format_str) or "")

    def rows(sheet: Any) -> Iterator[_SparseRow]:
        for line, row in enumerate(sheet.get_rows(), 1):
            yield line, {at: cell for at, cell in enumerate(map(shown, row)) if cell != ""}

    for sheet in book.sheets():
        merges = [_Merge(c + 1, r + 1, c_end, r_end) for r, r_end, c, c_end in sheet.merged_cells]
        yield _Worksheet(sheet.name, not sheet.visibility, rows(sheet), merges)
