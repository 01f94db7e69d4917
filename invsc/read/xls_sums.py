"""Find the formulas of an xls workbook that sum up one range, since xlrd gives only their values.

The records and tokens are those of BIFF8, the format of Excel 97 and later.
"""

import io
import re
import struct
from collections.abc import Iterator
from typing import NamedTuple

from invsc.read.cells import letter

_BEGIN, _SHEET_ENTRY, _FORMULA, _SHARED_FORMULA = 0x809, 0x85, 0x06, 0x4BC
_REFERS_TO_SHARED = b"\x01"
_RELATIVE_ROW, _RELATIVE_COLUMN = 0x8000, 0x4000
_SUMMING = re.compile(
    rb"""(?sx)
    (?:\x19\x01..)?                                        # "recalculate always"
    (?:\x1e..|\x1f.{8})?                                   # SUBTOTAL's first argument
    (?:[\x25\x45\x65]|(?P<offsets>[\x2d\x4d\x6d]))(?P<range>.{8})
    (?:\x19\x10..                                          # SUM of one range
      |[\x22\x42\x62].(?:[\x00\x04-\x07\xa9]\x00|\x58\x01) # COUNT, SUM to MAX, COUNTA, SUBTOTAL
    )"""
)


class Sum(NamedTuple):
    """Such a formula, written as a SUM, in a cell that is counted from 1."""

    formula: str
    line: int
    column: int


def sums_by_sheet(data: bytes) -> dict[int, list[Sum]]:
    """The sums of each worksheet that has any, by its position among the worksheets."""
    found: dict[int, list[Sum]] = {}
    starts: list[int] = []
    sheet, shared = -1, dict[bytes, bytes]()
    waiting = b""  # the cell of a formula whose shared tokens are in the next record
    for kind, start, body in _records(data):
        tokens = b""
        if kind == _SHEET_ENTRY and body[5] == 0:  # and not a chart or a macro
            starts.append(int.from_bytes(body[:4], "little"))
        elif kind == _BEGIN and start in starts:
            sheet, shared = starts.index(start), {}
        elif kind == _FORMULA:
            waiting, tokens = body[:4], _tokens(body, at=20)
            if tokens.startswith(_REFERS_TO_SHARED):
                tokens = shared.get(tokens[1:], b"")
        elif kind == _SHARED_FORMULA:
            tokens = shared[waiting] = _tokens(body, at=8)
        if summing := _SUMMING.fullmatch(tokens):
            found.setdefault(sheet, []).append(_sum(summing, *struct.unpack("<2H", waiting)))
    return found


def _records(data: bytes) -> Iterator[tuple[int, int, bytes]]:
    """Each record's kind, position and content. Older formats give none."""
    from xlrd.compdoc import SIGNATURE, CompDoc

    if not data.startswith(SIGNATURE):
        return
    stream = CompDoc(data, logfile=io.StringIO()).get_named_stream("Workbook") or b""
    position = 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<2H", stream, position)
        yield kind, position, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _tokens(body: bytes, at: int) -> bytes:
    """A formula follows its length."""
    return body[at + 2 : at + 2 + int.from_bytes(body[at : at + 2], "little")]


def _sum(summing: re.Match[bytes], row: int, column: int) -> Sum:
    top, bottom, left, right = struct.unpack("<4H", summing["range"])
    corners = []
    for own_row, own_column in ((top, left), (bottom, right)):
        # A shared formula gives a relative reference as the distance from its own cell.
        flags = own_column if summing["offsets"] else 0
        own_row = (own_row + row * bool(flags & _RELATIVE_ROW)) % 65_536
        own_column = (own_column + column * bool(flags & _RELATIVE_COLUMN)) % 256
        corners.append(f"{letter(own_column + 1)}{own_row + 1}")
    return Sum(f"SUM({':'.join(corners)})", row + 1, column + 1)
