"""Runs penta.xlam in pyOpenVBA's interpreter, with its Declare calls made on real DLLs under Wine.

The interpreter lacks Declare, LongPtr, StrPtr, Err.LastDllError, Application.Caller, Workbook.Date1904 and
arrays of a Type, so they are added here, as Microsoft documents them.
"""

import re
import struct
from typing import NamedTuple

from cases import rows_of
from penta_cells import CellError
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter import _ast as syntax
from pyopenvba.interpreter._preprocess import strip_directives
from pyopenvba.interpreter._runtime import Interpreter, UserTypeValue
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBAErrorValue, VBAInt
from wine import Program, windows_path
from xll_host import BLANK, Columns

from excel.vba_addin import ADDIN

FORMATS = {"Long": "i", "Double": "d"}
FIRST_ERROR = 2000
# A formula with this result stands for one that Excel has not calculated yet, whose cell reads as Empty.
UNCALCULATED = -987654321


class Buffer(NamedTuple):
    """The bytes behind a pointer argument, and how to store what the DLL leaves in them."""

    data: bytes
    store: object


def text_buffer(slot):
    def store(data):
        slot.value = data[:-2].decode("utf-16-le", "surrogatepass")

    # An empty string may be a null pointer.
    return Buffer(slot.get().encode("utf-16-le", "surrogatepass") + b"\0\0", store) if slot.get() else 0


def records_buffer(records):
    fields = [field for record in records for field in record.fields.values()]
    # With fields of 4 and 8 bytes, packing to 4 leaves no gaps.
    form = struct.Struct("<" + "".join(FORMATS[field.declared] for field in fields))

    def store(data):
        for field, value in zip(fields, form.unpack(data), strict=True):
            field.value = VBAInt(value, "Long") if field.declared == "Long" else value

    return Buffer(form.pack(*(field.get() for field in fields)), store)


class DeclaringInterpreter(Interpreter):
    def __init__(self, host, windows, pointer_type):
        super().__init__(host)
        self.windows, self.pointer_type = windows, pointer_type
        self.last_dll_error, self.caller = 0, VBAErrorValue(2023)
        self.calls, self.is_1904 = [], False

    def evaluate(self, expression, frame, **context):
        if isinstance(expression, syntax.Member) and expression.name == "LastDllError":
            return VBAInt(self.last_dll_error, "Long")
        if isinstance(expression, syntax.Member) and expression.name == "Caller":
            return self.caller
        if isinstance(expression, syntax.Member) and expression.name == "Date1904":
            assert self.evaluate(expression.target, frame).vba_type_name == "Workbook"
            return self.is_1904
        value = super().evaluate(expression, frame, **context)
        if isinstance(expression, syntax.Member) and expression.name == "Value2":
            if not isinstance(value, VBAArray):
                return EMPTY if value == UNCALCULATED else value
            value.items = [EMPTY if item == UNCALCULATED else item for item in value.items]
        return value

    def _execute(self, statement, frame):
        super()._execute(statement, frame)
        for declaration in statement.decls if isinstance(statement, syntax.ReDim) else ():
            array = self.slot(declaration, frame).get()
            if defined := frame.module.types.get(array.element_type.lower()):
                array.items = [UserTypeValue(defined, self, frame.module) for _ in array.items]

    def _call_name(self, callee, args, frame, **context):
        if callee.name == "StrPtr":
            return text_buffer(self.slot(args[0].value, frame))
        if declare := frame and frame.module.declares.get(callee.name.lower()):
            pairs = zip(declare.params, args, strict=True)
            return self.call_dll(declare, [self.marshal(parameter, given.value, frame) for parameter, given in pairs])
        return super()._call_name(callee, args, frame, **context)

    def slot(self, named, frame):
        return self.lookup(named.name, frame, want_slot=True)

    def marshal(self, parameter, expression, frame):
        if parameter.by_val:
            value = self.evaluate(expression, frame)
            is_pointer = isinstance(value, Buffer) or getattr(value, "kind", "") == "LongLong"
            assert parameter.declared in ({self.pointer_type} if is_pointer else {self.pointer_type, "Long"})
            return value
        if isinstance(expression, syntax.Name):
            record = self.evaluate(expression, frame)
            assert record.vba_type_name == parameter.declared
            return records_buffer([record])
        # An element passed by reference gives the DLL the rest of its array.
        array = self.slot(expression.target, frame).get()
        assert array.element_type == parameter.declared
        items = array.items[array.offset([self.evaluate(expression.args[0].value, frame)]) :]
        if array.element_type == "Long":
            return Buffer(struct.pack(f"<{len(items)}i", *items), lambda data: None)
        return records_buffer(items)

    def call_dll(self, declare, arguments):
        def sized(data):
            return struct.pack("<i", len(data)) + data

        def read_reply():
            result, self.last_dll_error = self.windows.unpack("<qi")
            for buffer in (argument for argument in arguments if isinstance(argument, Buffer)):
                buffer.store(self.windows.read(len(buffer.data)))
            return VBAInt(result, self.pointer_type)

        assert not declare.is_function or declare.returns == self.pointer_type
        self.calls.append(declare.name)
        request = sized(declare.library.encode()) + sized(declare.name.encode()) + struct.pack("<i", len(arguments))
        request += b"".join(sized(a.data) if isinstance(a, Buffer) else struct.pack("<iq", -1, a) for a in arguments)
        return self.windows.ask(request, read_reply)


def to_vba(value):
    if isinstance(value, list):
        by_columns = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
        return VBAArray([(1, len(value)), (1, len(value[0]))], items=by_columns)
    if isinstance(value, CellError):
        return VBAErrorValue(FIRST_ERROR + value.number)
    return EMPTY if value is None else float(value) if type(value) is int else value


def from_vba(value):
    if isinstance(value, VBAArray):
        (top, bottom), (left, right) = value.bounds
        assert top == left == 1
        return [[from_vba(value.get([r, c])) for c in range(1, right + 1)] for r in range(1, bottom + 1)]
    return CellError(value.number - FIRST_ERROR) if isinstance(value, VBAErrorValue) else value


class VbaHost(Program):
    def __init__(self, wine, folder, is_mac=False):
        super().__init__(wine, "declare.exe")
        self.excel = ExcelApplication()
        pointer_type = "LongLong" if wine.width.bits == 64 else "Long"
        self.vba = DeclaringInterpreter(self.excel.interpreter.host, self, pointer_type)
        self.excel.interpreter = self.excel.application.interpreter = self.vba
        self.excel.add_workbook()
        self.excel.workbook.path = folder if isinstance(folder, str) else windows_path(folder)
        constants = {"Win64": wine.width.bits == 64, "Mac": is_mac}
        with ExcelFile(ADDIN) as book:
            for name in ("PentaFunctions", "PentaLibrary"):
                source = re.sub(r"(?m)^Attribute \w+\.VB_Description .*", "", book.get_module(name))
                source = strip_directives(source, constants=constants).replace("LongPtr", pointer_type)
                self.vba.add_module(source, name=name)

    def range(self, address):
        return self.excel.application.vba_get("Range", [address])

    def argument(self, value):
        if value is BLANK:
            return self.range("Z1")
        if isinstance(value, Columns):
            last = chr(ord("A") + len(value.rows[0]) - 1)
            self.range(f"A1:{last}{len(value.rows)}").vba_set("Value2", to_vba(value.rows))
            return self.range(f"A:{last}")
        return MISSING if value is None else to_vba(value)

    def call(self, function, arguments):
        return rows_of(from_vba(self.vba.run(f"PENTA_{function}", list(map(self.argument, arguments)))))

    def macro(self, *lines):
        """The value that the lines give to Result."""
        self.vba.add_module("\n".join(["Function Result()", *lines, "End Function"]), name="Macro")
        return from_vba(self.vba.run("Result", []))
