"""The Calc add-in. It converts cells and nothing else.

Its methods are those of the interface XPenta, which is generated from the catalogue.
"""

from __future__ import annotations

import functools
import os
import platform
import struct
import sys
from typing import Any, Callable

import uno
import unohelper
from org.penta import XPenta
from penta_cells import BAD_NUMBER, NOT_AVAILABLE, USUAL_DAY_ZERO, CallFailedError, CellError, Library
from penta_names import DATED, FUNCTIONS, IMPLEMENTATION, SERVICES


def _calc_error(code: int) -> float:
    """Calc reads an error from the low bits of a NaN."""
    error: float = struct.unpack("=d", struct.pack("=Q", 0x7FF8000000000000 | code))[0]
    return error


_VALUE_ERROR = _calc_error(519)
_ERRORS = {BAD_NUMBER: _calc_error(503), NOT_AVAILABLE: _calc_error(32767)}


def _library_path() -> str:
    # The loader gives this file's place as a path or, in older versions, as a URL.
    here = uno.fileUrlToSystemPath(__file__) if __file__.startswith("file:") else __file__
    if sys.platform == "win32":
        name = "penta64.dll" if sys.maxsize > 2**32 else "penta32.dll"
    else:
        name = f"{sys.platform}-{platform.machine()}/libpenta.{'dylib' if sys.platform == 'darwin' else 'so'}"
    return os.path.join(os.path.dirname(here), "lib", name)


@functools.lru_cache(maxsize=None)
def _library() -> Library:
    """Loaded on first use: a failure at import would show only as Err:504."""
    return Library(_library_path())


def _to_calc(value: Any) -> Any:
    if type(value) is CellError:
        return _ERRORS.get(value, _VALUE_ERROR)
    return "" if value is None else value


def _day_zero(document: Any) -> int:
    """A macro may pass no document."""
    if document is None:
        return USUAL_DAY_ZERO
    date = document.getPropertyValue("NullDate")
    return int(date.Year * 10_000 + date.Month * 100 + date.Day)


def _method(function: str) -> Callable[..., Any]:
    is_dated = function in DATED

    def evaluate(_addin: Any, *arguments: Any) -> Any:
        try:
            if is_dated:
                rows = _library().call(function, arguments[:-1], _day_zero(arguments[-1]))
            else:
                rows = _library().call(function, arguments)
        except OSError as error:
            return ((f"Penta cannot load its library: install a build of penta.oxt for this system ({error})",),)
        except CallFailedError as error:
            return ((f"Penta failed: {error}",),)
        if len(rows) == 1 == len(rows[0]):
            return ((_to_calc(rows[0][0]),),)
        return tuple([tuple(map(_to_calc, row)) for row in rows])

    return evaluate


class PentaAddIn(unohelper.Base, XPenta):  # type: ignore[misc]
    """The UNO component."""

    def __init__(self, _context: Any) -> None:
        pass


for _function in FUNCTIONS:
    setattr(PentaAddIn, _function, _method(_function))

g_ImplementationHelper = unohelper.ImplementationHelper()  # noqa: N816 (the name that the loader looks for)
g_ImplementationHelper.addImplementation(PentaAddIn, IMPLEMENTATION, SERVICES)
