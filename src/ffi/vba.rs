//! The cell call in a form that VBA can declare: stdcall, UTF-16, and no pointer to follow.
//!
//! Only Windows exports it, for `excel/vba/PentaLibrary.bas` alone, so the header leaves it out.

#![cfg_attr(not(windows), allow(dead_code))]

use super::batch::with_limits;
use super::pointers::array;
use super::sheet::{
    MOST_ARGUMENTS, MOST_TEXT, PENTA_MAX_ARGUMENT_CELLS, PENTA_USUAL_DAY_ZERO, epoch, find, penta_shape, read_cells,
    split,
};
use super::status::{Checked, Fault, PENTA_ERROR_INTERNAL, caught};
use super::table::{PENTA_CELL_BAD_NUMBER, PENTA_CELL_ERROR, PENTA_CELL_TEXT, parts, penta_cell};
use crate::limits;
use crate::sheet::{self, Table};
use std::ffi::{CStr, CString};

/// A `penta_cell` whose length counts UTF-16 units. VBA aligns a double to only 4 bytes.
#[repr(C, packed(4))]
#[derive(Clone, Copy)]
struct Cell {
    kind: i32,
    length: u32,
    number: f64,
}

#[repr(C)]
#[derive(Clone, Copy)]
struct Size {
    rows: u32,
    columns: u32,
    text_length: u32,
}

/// A result that waits while VBA makes room for it.
struct Reply {
    size: Size,
    cells: Vec<Cell>,
    text: Vec<u16>,
}

impl Reply {
    fn of(table: &Table) -> Checked<Self> {
        let bytes = table.cells.iter().filter_map(sheet::Cell::text).map(str::len).sum();
        let (mut cells, mut text) = (limits::room_for(table.cells.len())?, limits::room_for(bytes)?);
        for (kind, number, piece) in table.cells.iter().map(parts) {
            cells.push(Cell { kind, length: piece.encode_utf16().count() as u32, number });
            text.extend(piece.encode_utf16());
        }
        let size = Size { rows: table.rows as u32, columns: table.columns as u32, text_length: text.len() as u32 };
        Ok(Self { size, cells, text })
    }

    /// A fault in Penta shows its message. Otherwise the ranges were too large.
    fn failed(fault: Fault) -> Self {
        let (kind, number, text) = if fault.status == PENTA_ERROR_INTERNAL {
            (PENTA_CELL_TEXT, 0, fault.message.encode_utf16().collect())
        } else {
            (PENTA_CELL_ERROR, PENTA_CELL_BAD_NUMBER, Vec::new())
        };
        let length = text.len() as u32;
        let cells = vec![Cell { kind, length, number: number.into() }];
        Self { size: Size { rows: 1, columns: 1, text_length: length }, cells, text }
    }
}

/// The cells and their texts as `penta_sheet_call` takes them.
fn in_utf8(source: &[Cell], mut rest: &[u16]) -> Checked<(Vec<penta_cell>, Vec<u8>)> {
    let (mut cells, mut text) = (limits::room_for(source.len())?, limits::room_for(rest.len().saturating_mul(3))?);
    for &Cell { kind, length, number } in source {
        let Some(piece) = rest.split_off(..length as usize) else {
            return Fault::bad_call("a cell runs past the end of text".to_owned());
        };
        let piece = String::from_utf16_lossy(piece);
        text.extend(piece.bytes());
        cells.push(penta_cell { kind, length: piece.len() as u32, number });
    }
    Ok((cells, text))
}

fn evaluate(
    day_zero: u32,
    function: &CStr,
    shapes: &[penta_shape],
    cells: &[penta_cell],
    text: &[u8],
) -> Checked<Table> {
    // SAFETY: the name is a C string, the text comes with its own length, and a null control is the default.
    unsafe {
        let function = find(function.as_ptr())?;
        let cells = read_cells(cells, array("text", text.as_ptr(), text.len(), MOST_TEXT)?)?;
        with_limits(std::ptr::null(), |limits| {
            Ok(sheet::evaluate(function, &split(shapes, &cells)?, epoch(day_zero)?, limits)?)
        })
    }
}

/// Like `penta_sheet_call_from`, but a failure is a result too. Read the reply, then free it.
#[cfg_attr(windows, unsafe(no_mangle))]
unsafe extern "system" fn penta_vba_call_from(
    day_zero: u32,
    function: *const u16,
    function_length: u32,
    shapes: *const penta_shape,
    shape_count: u32,
    cells: *const Cell,
    cell_count: u32,
    text: *const u16,
    text_length: u32,
    size: &mut Size,
) -> Box<Reply> {
    // SAFETY: the header's contract on pointers.
    let outcome = caught(|| unsafe {
        let function = String::from_utf16_lossy(array("function", function, function_length as usize, 255)?);
        let shapes = array("shapes", shapes, shape_count as usize, MOST_ARGUMENTS)?;
        let cells = array("cells", cells, cell_count as usize, PENTA_MAX_ARGUMENT_CELLS)?;
        let (cells, text) = in_utf8(cells, array("text", text, text_length as usize, MOST_TEXT)?)?;
        let table = evaluate(day_zero, &CString::new(function).unwrap_or_default(), shapes, &cells, &text);
        Reply::of(&table.inspect_err(|fault| sheet::record_error(fault.message.clone()))?)
    });
    let reply = outcome.unwrap_or_else(Reply::failed);
    *size = reply.size;
    Box::new(reply)
}

/// What a copy of an earlier `penta.xlam` calls.
#[cfg_attr(windows, unsafe(no_mangle))]
unsafe extern "system" fn penta_vba_call(
    function: *const u16,
    function_length: u32,
    shapes: *const penta_shape,
    shape_count: u32,
    cells: *const Cell,
    cell_count: u32,
    text: *const u16,
    text_length: u32,
    size: &mut Size,
) -> Box<Reply> {
    // SAFETY: the caller's promises are passed on.
    unsafe {
        penta_vba_call_from(
            PENTA_USUAL_DAY_ZERO,
            function,
            function_length,
            shapes,
            shape_count,
            cells,
            cell_count,
            text,
            text_length,
            size,
        )
    }
}

/// Copies a reply into buffers of the size that `penta_vba_call_from` gave.
#[cfg_attr(windows, unsafe(no_mangle))]
unsafe extern "system" fn penta_vba_read(reply: &Reply, cells: *mut Cell, text: *mut u16) {
    // SAFETY: the caller vouches for the sizes. An empty text is not touched, since it may be null.
    unsafe {
        cells.copy_from_nonoverlapping(reply.cells.as_ptr(), reply.cells.len());
        if !reply.text.is_empty() {
            text.copy_from_nonoverlapping(reply.text.as_ptr(), reply.text.len());
        }
    }
}

#[cfg_attr(windows, unsafe(no_mangle))]
extern "system" fn penta_vba_free(reply: Option<Box<Reply>>) {
    drop(reply);
}
