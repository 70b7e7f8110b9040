"""The VBA add-in: the built file, what macros pass to it, and how it explains a DLL that will not load."""

import shutil
import zipfile

import pytest
from penta_cells import BAD_VALUE, NOT_AVAILABLE
from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB
from pyopenvba.exceptions import VBARuntimeError
from pyvbaanalysis import analyze_module, analyze_office_file
from vba_host import UNCALCULATED, VbaHost

from excel import vba_addin
from tools import project


def rounded(value):
    return list(map(rounded, value)) if isinstance(value, list) else round(value, 9) if type(value) is float else value


@pytest.fixture
def put(vba):
    """A macro's price for a put at expiry, which is its strike less 100."""
    return lambda strike, *before: rounded(vba.macro(*before, f'Result = PENTA_PRICE("put", 100, {strike}, 0, 0, 0.2)'))


def test_static_analysis_finds_nothing(unzipped):
    found = analyze_office_file(unzipped / "penta.xlam")
    assert {"PentaFunctions", "PentaLibrary"} <= found.keys()
    assert [(module, problem.message) for module, problems in found.items() for problem in problems] == []
    assert analyze_module(vba_addin.modules()["PentaLibrary"].replace("PtrSafe ", "")), "it can find a fault"


def test_the_file_holds_the_modules_under_a_name_that_a_workbook_can_refer_to(unzipped):
    with ExcelFile(unzipped / "penta.xlam") as book:
        assert (book.vba_project().name, book.validate()) == ("Penta", [])
        assert {name: book.get_module(name) for name in vba_addin.modules()} == vba_addin.modules()
        source = book.get_module("PentaFunctions")
    assert source.isascii()
    wrappers = source.split("Public Function ")[1:]
    assert [(text.partition("(")[0], "Application.Volatile" in text) for text in wrappers] == [
        (f"PENTA_{function.name}", not function.pure) for function in project.catalogue()
    ]


def test_the_file_holds_no_compiled_code(unzipped):
    with zipfile.ZipFile(unzipped / "penta.xlam") as parts, ExcelFile(unzipped / "penta.xlam") as book:
        storage = CFB.from_bytes(parts.read("xl/vbaProject.bin"))
        assert {module.text_offset for module in book.vba_project().modules} == {0}
    # The example in MS-OVBA 3.1.1.
    assert storage.get_stream_in_storage("VBA", "_VBA_PROJECT").hex(" ") == "cc 61 ff ff 00 01 00"
    assert [name for name in storage.list_streams_in_storage("VBA") if name.startswith("__SRP")] == []


def test_a_function_returns_at_once_if_an_input_is_not_yet_calculated(vba, put):
    vba.macro('Range("A1:B1") = 101', 'Range("A3").Formula = "=102"', f'Range("B3").Formula = "={UNCALCULATED}"')
    for strikes in ("B3", "B3:B3", "A3:B3", "A1:B3", "B:B"):
        assert put(f'Range("{strikes}")') == NOT_AVAILABLE
    assert vba.vba.calls == []
    # A blank is not waited for, whether its column has formulas or not.
    assert put('Range("A1:A3")') == [[1], [BAD_VALUE], [2]]
    assert put('Range("B1:B2")') == [[1], [BAD_VALUE]]


def test_macros_may_pass_any_kind_of_number_and_array(put):
    kinds = "Array(CByte(101), 102, 103&, 104!, 105#, CCur(106), CDec(107), CDate(108))"
    assert put(kinds) == [[1, 2, 3, 4, 5, 6, 7, 8]]
    assert put("k", "Dim k(-1 To 0, 5 To 5) As Double", "k(-1, 5) = 101", "k(0, 5) = 102") == [[1], [2]]
    assert put('Split("101 102")') == [[1, 2]]
    assert put("Array(101, Null, Array(1), Nothing, New Collection)") == [[1, *[BAD_VALUE] * 4]]
    assert put("k", "Dim k(1, 1, 1) As Double") == put("Array()") == put("k", "Dim k() As Double") == BAD_VALUE


def test_an_omitted_argument_may_come_as_empty_or_null(vba):
    assert vba.macro('Result = PENTA_PRICE("put", 100, 103, 0, 0, 0.2, Empty, Null, , Null)') == pytest.approx(3)


def test_macros_may_name_arguments(vba):
    line = 'Result = PENTA_PRICE(vol:=0.2, rate:=0, years:=0, strike:=103, spot:=100, type_:="P")'
    assert vba.macro(line) == pytest.approx(3)


def test_ranges_are_read_in_full_precision(vba, put):
    vba.macro('Range("A1") = 101.015625', 'Range("A1").NumberFormat = "$0.00"', 'Range("A2:B2") = 102')
    assert put('Range("A1")') == 1.015625
    assert put('Range("A1:B2")') == [[1.015625, BAD_VALUE], [2, 2]]
    assert put('Array(Range("B2"), Range("A1"))') == [[2, 1.015625]]
    assert put('Range("A:A")') == [[1.015625], [2]]
    assert put('Range("A1,B2")') == BAD_VALUE


def test_dates_count_as_in_the_workbook_of_the_calling_cell(vba):
    def price(expiry, options=""):
        return vba.macro(
            f'Result = PENTA_FOURIER("put", 100, 100, {expiry}, 0.05, 0.2, , , , "today=2026-12-18{options}")'
        )

    # By Black-Scholes, for the 182 days to 18 June 2027.
    expected = pytest.approx(4.415277063149)
    vba.vba.is_1904 = True
    assert price(46556) == expected, "a macro has no calling cell"
    vba.vba.caller = vba.range("A1")
    assert [price(45094), price("DateSerial(2027, 6, 18)"), price(46556, "; epoch=1900")] == [expected] * 3
    vba.vba.is_1904 = False
    assert [price(46556), price("DateSerial(2027, 6, 18)")] == [expected] * 2


def test_the_dll_is_loaded_once_and_each_reply_is_freed(vba):
    vba.macro("PENTA_VERSION", "PENTA_ERRORS")
    assert vba.vba.calls == ["LoadLibraryW", *["penta_vba_call_from", "penta_vba_read", "penta_vba_free"] * 2]


def test_a_missing_dll_is_explained_and_may_then_be_supplied(wine, unzipped, tmp_path):
    name = wine.width.file("dll").name
    with VbaHost(wine, tmp_path) as host:
        with pytest.raises(VBARuntimeError, match=f"cannot find .*{name}: copy it"):
            host.call("VERSION", [])
        host.vba.caller = host.range("A1")
        assert host.call("VERSION", [])[0][0].startswith("Penta cannot find")
        shutil.copy(unzipped / name, tmp_path)
        assert host.call("VERSION", [])[0][0].startswith(f"Penta {project.version()}")


def test_a_dll_of_the_wrong_width_is_explained(wine, unzipped, tmp_path):
    bits = wine.width.bits
    shutil.copy(unzipped / f"penta{96 - bits}.dll", tmp_path / f"penta{bits}.dll")
    with VbaHost(wine, tmp_path) as host, pytest.raises(VBARuntimeError, match=f"this Excel is {bits}-bit"):
        host.call("VERSION", [])


def test_a_web_folder_and_a_mac_are_explained(wine, unzipped):
    with VbaHost(wine, "https://example.invalid/Documents") as host, pytest.raises(VBARuntimeError, match="OneDrive"):
        host.call("VERSION", [])
    with VbaHost(wine, unzipped, is_mac=True) as host, pytest.raises(VBARuntimeError, match="Excel for Windows"):
        host.call("VERSION", [])
