//! Calc's arguments, copied into the library's cell call.

use crate::document;
use crate::layout::{self, Any, Interface, Method, Rows, Text};
use crate::runtime::Runtime;
use penta::ffi::*;
use std::collections::TryReserveError;
use std::ffi::{CStr, c_void};
use std::ptr;

pub const NO_MEMORY: &str = "there is not enough memory";

/// The library's result, which is freed when this is dropped.
pub struct Answer(*mut penta_table);

impl Answer {
    pub fn table(&self) -> &penta_table {
        // SAFETY: the library made the table, and it is not freed yet.
        unsafe { &*self.0 }
    }
}

impl Drop for Answer {
    fn drop(&mut self) {
        // SAFETY: the library made the table, and this is its last use.
        unsafe { penta_table_free(self.0) }
    }
}

/// The result of the worksheet function that the method is named after, or why the whole call has none.
/// Bad input is not among the reasons: it shows in the cells.
///
/// # Safety
/// There is a pointer to an argument for each of the method's parameters.
pub unsafe fn evaluate(runtime: &Runtime, method: &Method, arguments: *const *const c_void) -> Result<Answer, String> {
    let count = method.parameters().len();
    let mut call = Call { shapes: Vec::with_capacity(count), cells: Vec::with_capacity(count), text: String::new() };
    let mut day_zero = PENTA_USUAL_DAY_ZERO;
    for (place, parameter) in method.parameters().iter().enumerate() {
        // SAFETY: the caller's promise, and an argument is of its parameter's type. The only interface among those is
        // the document's `XPropertySet`, which a macro may leave null.
        unsafe {
            let (kind, argument) = (&*parameter.kind, arguments.add(place).read());
            if kind.class != layout::INTERFACE {
                call.push_argument(Value::read(kind, argument)).map_err(|_| NO_MEMORY)?;
            } else if let Some(caller) = *argument.cast::<Option<&Interface>>() {
                day_zero =
                    document::day_zero(runtime, caller).ok_or("the document does not say how its dates count")?;
            }
        }
    }
    // The names are ASCII.
    call.run(day_zero, &method.name.items().iter().map(|&unit| unit as u8).chain([0]).collect::<Vec<_>>())
}

enum Value<'a> {
    Omitted,
    Number(f64),
    Boolean(bool),
    Text(&'a [u16]),
    Rows(&'a Rows),
    Other,
}

impl Value<'_> {
    /// Calc passes doubles, strings and rows of them. The other kinds come from macros.
    ///
    /// # Safety
    /// The pointer leads to a value of that type.
    unsafe fn read(kind: &layout::Type, value: *const c_void) -> Self {
        // SAFETY: the caller's promise.
        unsafe {
            match kind.class {
                layout::VOID => Self::Omitted,
                layout::DOUBLE => Self::Number(*value.cast()),
                layout::LONG => Self::Number((*value.cast::<i32>()).into()),
                layout::SHORT => Self::Number((*value.cast::<i16>()).into()),
                layout::BOOLEAN => Self::Boolean(*value.cast::<u8>() != 0),
                layout::STRING => Self::Text((*value.cast::<Text>()).items()),
                layout::SEQUENCE if kind.name.is("[][]any") => Self::Rows(&*value.cast()),
                layout::ANY => Self::inside(&*value.cast()),
                _ => Self::Other,
            }
        }
    }

    fn inside(any: &Any) -> Self {
        // SAFETY: an `any` points to its type and to a value of that type.
        unsafe { Self::read(&*any.kind, any.value) }
    }
}

struct Call {
    shapes: Vec<penta_shape>,
    cells: Vec<penta_cell>,
    text: String,
}

impl Call {
    fn push_argument(&mut self, argument: Value) -> Result<(), TryReserveError> {
        let (rows, columns) = match argument {
            Value::Omitted => (0, 0),
            Value::Rows(rows) => {
                let rows = rows.items();
                let columns = rows.first().map_or(0, |row| row.items().len());
                if rows.iter().any(|row| row.items().len() != columns) {
                    return self.push_argument(Value::Other);
                }
                self.cells.try_reserve(rows.len() * columns)?;
                rows.iter().flat_map(|row| row.items()).try_for_each(|cell| self.push_cell(Value::inside(cell)))?;
                (rows.len() as u32, columns as u32)
            }
            single => self.push_cell(single).map(|()| (1, 1))?,
        };
        self.shapes.push(penta_shape { rows, columns });
        Ok(())
    }

    fn push_cell(&mut self, value: Value) -> Result<(), TryReserveError> {
        let start = self.text.len();
        let (kind, number) = match value {
            // A blank in a range comes as an empty text.
            Value::Omitted | Value::Text([]) => (PENTA_CELL_BLANK, 0.0),
            Value::Number(number) => (PENTA_CELL_NUMBER, number),
            Value::Boolean(value) => (PENTA_CELL_BOOLEAN, value.into()),
            Value::Rows(_) | Value::Other => (PENTA_CELL_ERROR, PENTA_CELL_BAD_VALUE.into()),
            Value::Text(units) => {
                self.text.try_reserve(3 * units.len())?;
                self.text.extend(char::decode_utf16(units.iter().copied()).map(|one| one.unwrap_or('\u{fffd}')));
                (PENTA_CELL_TEXT, 0.0)
            }
        };
        self.cells.try_reserve(1)?;
        self.cells.push(penta_cell { kind, length: (self.text.len() - start) as u32, number });
        Ok(())
    }

    fn run(self, day_zero: u32, function: &[u8]) -> Result<Answer, String> {
        let Self { shapes, cells, text } = self;
        let (mut table, mut error) = (ptr::null_mut(), penta_error { status: PENTA_OK, message: [0; _] });
        // SAFETY: the name ends in a zero byte, and each other pointer comes with its own count.
        let status = unsafe {
            penta_sheet_call_from(
                day_zero,
                function.as_ptr().cast(),
                shapes.as_ptr(),
                shapes.len(),
                cells.as_ptr(),
                cells.len(),
                text.as_ptr().cast(),
                text.len(),
                ptr::null(),
                &mut table,
                &mut error,
            )
        };
        match status {
            PENTA_OK => Ok(Answer(table)),
            // SAFETY: a message always ends in a zero byte.
            _ => Err(unsafe { CStr::from_ptr(error.message.as_ptr()) }.to_string_lossy().into()),
        }
    }
}
