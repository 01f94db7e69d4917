"""The cells of xlsx, ods and xls workbooks, as their number formats and merges show them.

xlsx and ods are read as streams of XML, so time and memory follow the filled cells. The libraries
for them fill a sheet's whole rectangle, or lose the formats that tell 007 from 7 and 20% from 0.2.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse

from invsc.model.errors import InputError
from invsc.read.cells import Cell, Formula, Row, Sheet, cell_at, column_number, quoted
from invsc.read.findings import UNPACKED, Findings, check_size, refused
from invsc.read.formats import BUILT_IN, EPOCHS, as_shown, cell_value, in_format
from invsc.read.numerals import is_number
from invsc.read.xls_sums import sums_by_sheet

_ESCAPES = re.compile(r"(?:_x[0-9A-Fa-f]{4}_)+")  # each is a unit of UTF-16
_SUM = re.compile(
    r"(?:SUM|AVERAGE|MIN|MAX|COUNTA?|SUBTOTAL|(?:_xlfn)?AGGREGATE)\((?:\d+[,;])*"
    r"(?P<column>[A-Z]+)(?P<top>\d+):(?P=column)(?P<bottom>\d+)\)"
)
_TABLE_TOTAL = re.compile(r"SUBTOTAL\(\d+,[\w.]*\[[^@#]*\]\)")  # as in SUBTOTAL(109,Items[Demand])
_ODS_TIME = re.compile(r"PT(\d{1,9})H(\d\d?)M(\d\d?(?:\.\d+)?)S")
_SUM_REACH = 3  # rows from a total to what it sums up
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
    sums: set[tuple[int, int]]  # as in `Sheet`, once the rows have been read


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
            sheets.append(Sheet(place, rows, each.name, chosen=chosen, sums=each.sums))
    if not any(sheet.chosen for sheet in sheets):
        raise refused(source, "no-sheet", names=", ".join(quoted(each.name) for each in found))
    return sheets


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


def _sums_its_column(formula: str, line: int, column: int) -> bool:
    """Whether the formula of a cell sums up a run of cells just above or below it."""
    if _TABLE_TOTAL.fullmatch(formula):
        return True
    found = _SUM.fullmatch(re.sub(r"[\s$.\[\]]", "", formula.lstrip("+")))
    if not found or column_number(found["column"]) != column:
        return False
    gap = max(line - int(found["bottom"]), int(found["top"]) - line)
    return 0 < gap <= _SUM_REACH


def _zipped(data: bytes, source: str) -> Iterator[_Worksheet]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile reads no more of a part than its declared size.
    check_size(source, sum(part.file_size for part in archive.infolist()), UNPACKED)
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
        self.archive = archive
        self.parts = {name.casefold(): name for name in archive.namelist()}  # case does not count
        path = self._links("")["officeDocument"]
        self.book, self.links = fromstring(self._part(path)), self._links(path)
        options = {name: value for part in self.book for name, value in part.items()}
        self.uncalculated = options.get("fullCalcOnLoad") in ("1", "true")
        self.epoch = EPOCHS[1904 if options.get("date1904") in ("1", "true") else 1900]
        self.strings = list(map(self._text, _elements(self._linked("sharedStrings"), "si")))
        styles = fromstring(self._linked("styles"))
        codes = {str(number): form for number, form in BUILT_IN.items()}
        for each in styles.iterfind("{*}numFmts/*"):
            codes[each.attrib["numFmtId"]] = _unescaped(each.get("formatCode", ""))
        forms = [codes.get(xf.get("numFmtId", ""), "") for xf in styles.iterfind("{*}cellXfs/*")]
        self.formats = {str(style): form for style, form in enumerate(forms)}

    def _part(self, path: str) -> bytes:
        return _part(self.archive, self.parts[path.casefold()])

    def _links(self, path: str) -> dict[str, str]:
        """The parts that the part at `path` refers to, by id and by kind."""
        folder, name = posixpath.split(path)
        links = {}
        for link in fromstring(self._part(posixpath.join(folder, f"_rels/{name}.rels"))):
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
            links[link.attrib["Id"]] = links[posixpath.basename(link.attrib["Type"])] = target
        return links

    def _linked(self, link: str) -> bytes:
        path = self.links.get(link, "")
        return self._part(path) if path.casefold() in self.parts else b"<none/>"

    def sheets(self) -> Iterator[_Worksheet]:
        for sheet in map(_attributes, self.book.iterfind("{*}sheets/*")):
            xml = self._linked(sheet.get("id", ""))
            merges = [
                _Merge(column_number(a.decode()), int(top), column_number(b.decode()), int(bottom))
                for a, top, b, bottom in _MERGE.findall(xml)
            ]
            visible = sheet.get("state", "visible") == "visible"
            sums: set[tuple[int, int]] = set()
            yield _Worksheet(
                _unescaped(sheet["name"]), visible, self._rows(xml, sums), merges, sums
            )

    def _rows(self, xml: bytes, sums: set[tuple[int, int]]) -> Iterator[_SparseRow]:
        line = 0
        shared: dict[str | None, bool] = {}  # a formula that is filled across is written only once
        for row in _elements(xml, "row"):
            line, column, cells = int(row.get("r", line + 1)), 0, {}
            for element in row:
                column = column_number(element.get("r", "").rstrip("0123456789")) or column + 1
                parts = {part.tag.rpartition("}")[2]: part for part in element}
                if parts and (cell := self._cell(element, parts)) != "":
                    cells[column - 1] = cell
                if (formula := parts.get("f")) is not None:
                    if formula.text or "si" not in formula.attrib:
                        shared[formula.get("si")] = _sums_its_column(
                            formula.text or "", line, column
                        )
                    if shared.get(formula.get("si")):
                        sums.add((line, column - 1))
            yield line, cells

    def _cell(self, element: Element, parts: dict[str, Element]) -> Cell:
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
            return _unescaped(saved).removesuffix("T00:00:00").strip()
        number = int(saved) if saved.isdigit() else float(saved)
        return in_format(number, self.formats.get(style, ""), self.epoch)

    @staticmethod
    def _text(element: Element) -> Cell:
        runs = [*element.findall("{*}t"), *element.findall("{*}r/{*}t")]
        return _unescaped("".join(run.text or "" for run in runs)).strip()


def _unescaped(text: str) -> str:
    """xlsx may write any character by its number, as in _x0020_ for a space."""

    def decoded(found: re.Match[str]) -> str:
        return bytes.fromhex(re.sub("[_x]", "", found[0])).decode("utf-16-be", "replace")

    return _ESCAPES.sub(decoded, text)


def _ods(xml: bytes, source: str) -> Iterator[_Worksheet]:
    """The sheets of an ods workbook, in which one element may stand for many rows or cells."""
    hidden: set[str] = set()
    rows: list[tuple[range, dict[int, Cell]]] = []
    merges: list[_Merge] = []
    sums: set[tuple[int, int]] = set()
    line, size = 1, 0
    for element in _elements(xml, "style", "table-row", "table"):
        own = _attributes(element)
        if element.tag.endswith("}style"):
            if any(_attributes(part).get("display") == "false" for part in element):
                hidden.add(own["name"])
        elif element.tag.endswith("}table"):
            repeated = ((each, cells) for lines, cells in rows for each in lines)
            visible = own.get("style-name") not in hidden
            yield _Worksheet(own["name"], visible, repeated, merges, sums)
            rows, merges, sums, line = [], [], set(), 1
        else:
            lines = range(line, line + int(own.get("number-rows-repeated", 1)))
            if cells := _ods_row(element, line, merges, sums, source):
                check_size(source, lines.stop - 1, "rows")
                check_size(source, size := size + len(lines) * len(cells), "filled cells")
                rows.append((lines, cells))
            line = lines.stop


def _ods_row(
    row: Element, line: int, merges: list[_Merge], sums: set[tuple[int, int]], source: str
) -> dict[int, Cell]:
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
            if "formula" in own and _sums_its_column(own["formula"].partition("=")[2], line, stop):
                sums.add((line, start))
        start = stop
    return cells


def _ods_cell(element: Element, own: dict[str, str]) -> Cell:
    kind = own.get("value-type")
    shown = "\n".join(_ods_text(part) for part in element if part.tag.endswith("}p")).strip()
    if kind == "error":
        return shown if shown.startswith("#") else "#VALUE!"
    if kind == "date":
        return own["date-value"].removesuffix("T00:00:00")
    if kind == "time" and (span := _ODS_TIME.fullmatch(own.get("time-value", ""))):
        hours, minutes, seconds = map(float, span.groups())
        if hours >= 24 or ":" not in shown:  # and so it is no time of day
            return cell_value(timedelta(hours=hours, minutes=minutes, seconds=seconds))
    if kind is None and "formula" in own and not len(element):
        return Formula("=" + own["formula"].partition("=")[2])
    if "value" not in own or kind == "string":
        return shown or own.get("string-value", "").strip()
    return as_shown(float(own["value"]), shown, kind or "")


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
        if isinstance(cell.value, str):
            return cell_value(cell.value)
        key = book.xf_list[cell.xf_index].format_key
        own = book.format_map.get(key)
        form = BUILT_IN.get(key) or (own and own.format_str) or ""
        return in_format(cell.value, form, EPOCHS[1904 if book.datemode else 1900])

    def rows(sheet: Any) -> Iterator[_SparseRow]:
        for line, row in enumerate(sheet.get_rows(), 1):
            yield line, {at: cell for at, cell in enumerate(map(shown, row)) if cell != ""}

    sums = sums_by_sheet(data)
    for position, sheet in enumerate(book.sheets()):
        merges = [_Merge(c + 1, r + 1, c_end, r_end) for r, r_end, c, c_end in sheet.merged_cells]
        totals = [each for each in sums.get(position, ()) if _sums_its_column(*each)]
        places = {(total.line, total.column - 1) for total in totals}
        yield _Worksheet(sheet.name, not sheet.visibility, rows(sheet), merges, places)
