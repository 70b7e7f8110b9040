//! Worksheet functions through the C cell call, as a host makes it.

#![allow(unsafe_code, dead_code)]

use penta::ffi::*;
use std::ffi::CString;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Blank,
    Number(f64),
    /// Not always UTF-8.
    Bytes(Vec<u8>),
    Boolean(bool),
    Error(i32),
}

/// Rows of cells. An omitted argument has none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cells(pub Vec<Vec<Value>>);

pub const OMITTED: Cells = Cells(Vec::new());

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Bytes(text.into())
    }
}

impl<T: Into<Value>> From<T> for Cells {
    fn from(value: T) -> Self {
        Self(vec![vec![value.into()]])
    }
}

pub fn column<T: Into<Value>>(values: impl IntoIterator<Item = T>) -> Cells {
    Cells(values.into_iter().map(|value| vec![value.into()]).collect())
}

/// Rows of text, split as a sheet splits a file: `|` ends a cell, and plain numbers become numbers.
pub fn pasted(lines: impl IntoIterator<Item = String>) -> Cells {
    let cell = |text: &str| match text.parse::<f64>() {
        _ if text.is_empty() => Value::Blank,
        Ok(number) if number.is_finite() => number.into(),
        _ => text.into(),
    };
    let mut rows: Vec<Vec<Value>> = lines.into_iter().map(|line| line.split('|').map(cell).collect()).collect();
    let width = rows.iter().map(Vec::len).max().unwrap();
    rows.iter_mut().for_each(|row| row.resize(width, Value::Blank));
    Cells(rows)
}

impl Value {
    pub fn number(&self) -> f64 {
        match self {
            Self::Number(number) => *number,
            other => panic!("not a number: {}", other.text()),
        }
    }

    pub fn text(&self) -> String {
        match self {
            Self::Bytes(bytes) => String::from_utf8_lossy(bytes).into_owned(),
            other => format!("{other:?}"),
        }
    }
}

impl Cells {
    pub fn number(&self) -> f64 {
        self.0[0][0].number()
    }

    pub fn text(&self) -> String {
        self.0[0][0].text()
    }

    pub fn numbers(&self, column: usize) -> Vec<f64> {
        self.0.iter().map(|row| row[column].number()).collect()
    }

    /// The value beside a name, in a table of items.
    pub fn item(&self, name: &str) -> f64 {
        self.0.iter().find(|row| row[0] == name.into()).unwrap_or_else(|| panic!("no {name} in {}", self.text()))[1]
            .number()
    }
}

/// Calls a worksheet function: `sheet!("PRICE", "put", 100.0, ...)`.
#[macro_export]
macro_rules! sheet {
    ($function:expr $(, $argument:expr)* $(,)?) => {
        $crate::sheet::call($function, &[$($crate::sheet::Cells::from($argument)),*])
    };
}

pub fn call(function: &str, arguments: &[Cells]) -> Cells {
    let shape =
        |cells: &Cells| penta_shape { rows: cells.0.len() as u32, columns: cells.0.first().map_or(0, Vec::len) as u32 };
    let shapes: Vec<penta_shape> = arguments.iter().map(shape).collect();
    let mut text: Vec<u8> = Vec::new();
    let pack = |value: &Value| match value {
        Value::Blank => penta_cell::default(),
        Value::Number(number) => penta_cell { kind: PENTA_CELL_NUMBER, length: 0, number: *number },
        Value::Boolean(value) => penta_cell { kind: PENTA_CELL_BOOLEAN, length: 0, number: f64::from(*value) },
        Value::Error(code) => penta_cell { kind: PENTA_CELL_ERROR, length: 0, number: f64::from(*code) },
        Value::Bytes(bytes) => {
            text.extend(bytes);
            penta_cell { kind: PENTA_CELL_TEXT, length: bytes.len() as u32, number: 0.0 }
        }
    };
    let cells: Vec<penta_cell> = arguments.iter().flat_map(|cells| cells.0.iter().flatten()).map(pack).collect();
    let (name, mut table, mut error) = (CString::new(function).unwrap(), std::ptr::null_mut(), no_error());
    // SAFETY: every pointer is to a live local with the stated count.
    let status = unsafe {
        let (text_length, control) = (text.len(), std::ptr::null());
        penta_sheet_call(
            name.as_ptr(),
            shapes.as_ptr(),
            shapes.len(),
            cells.as_ptr(),
            cells.len(),
            text.as_ptr().cast(),
            text_length,
            control,
            &mut table,
            &mut error,
        )
    };
    assert_eq!(status, PENTA_OK, "{function} failed with {}: {:.2000}", message(&error), format!("{arguments:?}"));
    // SAFETY: the call succeeded, so this is a table of the library's.
    unsafe { take(table) }
}

pub fn no_error() -> penta_error {
    penta_error { status: PENTA_OK, message: [0; PENTA_MESSAGE_SIZE] }
}

pub fn message(error: &penta_error) -> String {
    String::from_utf8(error.message.iter().map(|&byte| byte as u8).take_while(|&byte| byte != 0).collect()).unwrap()
}

/// Reads a table and frees it.
///
/// # Safety
/// The table comes from a call that succeeded.
pub unsafe fn take(table: *mut penta_table) -> Cells {
    // SAFETY: the library's table describes its own memory.
    let (cells, mut text, columns) = unsafe {
        let penta_table { rows, columns, cells, text, text_length } = *table;
        (
            std::slice::from_raw_parts(cells, (rows * columns) as usize),
            std::slice::from_raw_parts(text.cast::<u8>(), text_length),
            columns,
        )
    };
    let mut unpack = |cell: &penta_cell| match cell.kind {
        PENTA_CELL_NUMBER => Value::Number(cell.number),
        PENTA_CELL_TEXT => Value::Bytes(text.split_off(..cell.length as usize).unwrap().to_vec()),
        PENTA_CELL_ERROR => Value::Error(cell.number as i32),
        _ => Value::Blank,
    };
    let rows = cells.chunks(columns as usize).map(|row| row.iter().map(&mut unpack).collect()).collect();
    // SAFETY: nothing borrowed from it is used again.
    unsafe { penta_table_free(table) };
    Cells(rows)
}
