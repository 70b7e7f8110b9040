"""Penta's cell-based C call, for Python.

It runs inside LibreOffice, so it keeps to the standard library and to Python 3.7.

A value is a number, text, a bool, a CellError, or None for a blank. An argument is a value, a
sequence of rows of values, or None when it is omitted.
"""

from __future__ import annotations

import ctypes
import struct
from typing import Any, NamedTuple, Sequence

BLANK, NUMBER, TEXT, BOOLEAN, ERROR = range(5)
USUAL_DAY_ZERO = 18991230
CELL = struct.Struct("=iId")
_SHAPE = struct.Struct("=II")
_SINGLE, _OMITTED = _SHAPE.pack(1, 1), _SHAPE.pack(0, 0)
_BLANK_CELL = CELL.pack(BLANK, 0, 0.0)


class CellError(NamedTuple):
    """A spreadsheet error, numbered as Excel numbers them."""

    number: int


BAD_VALUE, BAD_NUMBER, NOT_AVAILABLE = CellError(15), CellError(36), CellError(42)


class CallFailedError(Exception):
    """The call itself failed. Bad input does not do this: it shows in the cells."""


class _Cell(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_int32), ("length", ctypes.c_uint32), ("number", ctypes.c_double))


class _Table(ctypes.Structure):
    _fields_ = (
        ("rows", ctypes.c_uint32),
        ("columns", ctypes.c_uint32),
        ("cells", ctypes.c_void_p),
        ("text", ctypes.c_void_p),
        ("text_length", ctypes.c_size_t),
    )


class _Error(ctypes.Structure):
    _fields_ = (("status", ctypes.c_int32), ("message", ctypes.c_char * 512))


def _pack(value: Any, texts: list[bytes]) -> bytes:
    kind = type(value)
    if kind is float or kind is int:
        return CELL.pack(NUMBER, 0, value)
    if value is None or value == "":
        return _BLANK_CELL
    if kind is bool:
        return CELL.pack(BOOLEAN, 0, value)
    if kind is CellError:
        return CELL.pack(ERROR, 0, value.number)
    texts.append(str(value).encode("utf-8", "replace"))
    return CELL.pack(TEXT, len(texts[-1]), 0.0)


def _unpack(table: _Table) -> list[list[Any]]:
    rows, columns = table.rows, table.columns
    if rows == 1 == columns:
        cell = _Cell.from_address(table.cells)
        if cell.kind == NUMBER:
            return [[cell.number]]
    values: list[Any] = []
    text_at = 0
    for kind, length, number in CELL.iter_unpack(ctypes.string_at(table.cells, rows * columns * CELL.size)):
        if kind == NUMBER:
            values.append(number)
        elif kind == TEXT:
            values.append(ctypes.string_at(table.text + text_at, length).decode("utf-8"))
            text_at += length
        else:
            values.append(CellError(int(number)) if kind == ERROR else None)
    return [values[start : start + columns] for start in range(0, len(values), columns)]


class Library:
    """A loaded Penta library."""

    def __init__(self, path: str) -> None:
        self.dll = ctypes.CDLL(path)
        array = (ctypes.c_char_p, ctypes.c_size_t)
        self._call = self.dll.penta_sheet_call_from
        self._call.argtypes = (ctypes.c_uint32, ctypes.c_char_p, *array, *array, *array, *[ctypes.c_void_p] * 3)
        self._free = self.dll.penta_table_free
        self._free.argtypes, self._free.restype = (ctypes.c_void_p,), None

    def call(self, function: str, arguments: Sequence[Any], day_zero: int = USUAL_DAY_ZERO) -> list[list[Any]]:
        """Evaluate a worksheet function, and return the rows of its result. Dates count from day_zero, as yyyymmdd."""
        shapes: list[bytes] = []
        cells: list[bytes] = []
        texts: list[bytes] = []
        # A sheet makes this call for every cell, so plain numbers take a short way, here and in _unpack.
        for argument in arguments:
            kind = type(argument)
            if argument is None:
                shapes.append(_OMITTED)
            elif kind is tuple or kind is list:
                shapes.append(_SHAPE.pack(len(argument), len(argument[0])) if argument else _OMITTED)
                for row in argument:
                    for value in row:
                        packed = CELL.pack(NUMBER, 0, value) if type(value) is float else _pack(value, texts)
                        cells.append(packed)
            else:
                shapes.append(_SINGLE)
                cells.append(CELL.pack(NUMBER, 0, argument) if kind is float else _pack(argument, texts))
        text, table, error = b"".join(texts), ctypes.c_void_p(), _Error()
        arrays = (b"".join(shapes), len(shapes), b"".join(cells), len(cells), text, len(text))
        if self._call(day_zero, function.encode(), *arrays, None, ctypes.byref(table), ctypes.byref(error)):
            raise CallFailedError(error.message.decode("utf-8"))
        try:
            return _unpack(_Table.from_address(table.value or 0))
        finally:
            self._free(table)
