//! Cells, and the tables of them that the library hands out.

use super::pointers::{Kept, Output, free};
use super::status::Checked;
use crate::limits;
use crate::sheet::{Cell, Table};
use libc::c_char;
use std::slice;

/// Values of penta_cell.kind.
pub const PENTA_CELL_BLANK: i32 = 0;
pub const PENTA_CELL_NUMBER: i32 = 1;
pub const PENTA_CELL_TEXT: i32 = 2;
pub const PENTA_CELL_BOOLEAN: i32 = 3;
pub const PENTA_CELL_ERROR: i32 = 4;

/// The errors that Penta itself puts in cells, #VALUE!, #NUM! and #N/A, numbered as Excel numbers
/// them. An error in an input comes out with its own number.
pub const PENTA_CELL_BAD_VALUE: i32 = 15;
pub const PENTA_CELL_BAD_NUMBER: i32 = 36;
pub const PENTA_CELL_NOT_AVAILABLE: i32 = 42;

/// One cell. It holds no pointer, so it is 16 bytes everywhere. The texts of an array of cells lie
/// one after another, in the order of the cells, in a separate buffer of UTF-8 with no zero bytes
/// between them.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct penta_cell {
    pub kind: i32,
    /// For text, its length in bytes. Otherwise 0.
    pub length: u32,
    /// A number, a boolean as 1 or 0, or an error's number. Otherwise 0.
    pub number: f64,
}

/// A result that belongs to the library. Read it, then pass it to penta_table_free.
#[repr(C)]
pub struct penta_table {
    pub rows: u32,
    pub columns: u32,
    /// Row by row.
    pub cells: *const penta_cell,
    pub text: *const c_char,
    pub text_length: usize,
}

impl penta_table {
    /// The cells and their texts, for the hosts that are written in Rust.
    ///
    /// # Safety
    /// The library made the table.
    pub unsafe fn contents(&self) -> (&[penta_cell], &str) {
        // SAFETY: `give` stores this many cells and bytes of UTF-8.
        unsafe {
            let cells = slice::from_raw_parts(self.cells, self.rows as usize * self.columns as usize);
            (cells, str::from_utf8_unchecked(slice::from_raw_parts(self.text.cast(), self.text_length)))
        }
    }
}

/// A cell's kind, its number and its text, as every host gets them.
pub(super) fn parts<'a>(cell: &'a Cell) -> (i32, f64, &'a str) {
    match cell {
        Cell::Blank => (PENTA_CELL_BLANK, 0.0, ""),
        // Excel has no denormal numbers.
        Cell::Number(number) if number.is_subnormal() => (PENTA_CELL_NUMBER, 0.0, ""),
        Cell::Number(number) => (PENTA_CELL_NUMBER, *number, ""),
        Cell::Boolean(value) => (PENTA_CELL_BOOLEAN, f64::from(*value), ""),
        Cell::Error(error) => (PENTA_CELL_ERROR, f64::from(error.0), ""),
        Cell::Text(text) => (PENTA_CELL_TEXT, 0.0, text),
    }
}

/// Hands the caller the table that `make` returns.
pub(super) unsafe fn give(target: *mut *mut penta_table, make: impl FnOnce() -> Checked<Table>) -> Checked<()> {
    // SAFETY: the caller's promise is passed on.
    let target = unsafe { Output::one("table", target) }?;
    let source = make()?;
    let (mut cells, mut text, mut kept) = (limits::room_for(source.cells.len())?, String::new(), Kept::default());
    for (kind, number, piece) in source.cells.iter().map(parts) {
        cells.push(penta_cell { kind, length: piece.len() as u32, number });
        text.push_str(piece);
    }
    let table = penta_table {
        rows: source.rows as u32,
        columns: source.columns as u32,
        cells: kept.array(cells),
        text_length: text.len(),
        // A last zero makes a table of one text a C string.
        text: kept.array((text + "\0").into_bytes()).cast(),
    };
    target.finish(kept.behind(table))
}

/// Frees a table. A null pointer is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_table_free(table: *mut penta_table) {
    // SAFETY: every table comes from `give`.
    unsafe { free(table) }
}
