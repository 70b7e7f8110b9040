//! The one call through which every spreadsheet host reaches every worksheet function.

use super::batch::{penta_control, with_limits};
use super::pointers::array;
use super::status::{Checked, Fault, guarded, penta_error, penta_status};
use super::table::*;
use crate::sheet::{self, CATALOGUE, Cell, CellError, Function, Range};
use crate::{Epoch, limits};
use libc::c_char;
use std::ffi::CStr;

/// The most cells in all the arguments of a call: eight whole columns.
pub const PENTA_MAX_ARGUMENT_CELLS: usize = 8388608;
/// The date that most workbooks count as day 0, as yyyymmdd.
pub const PENTA_USUAL_DAY_ZERO: u32 = 18991230;
pub(super) const MOST_ARGUMENTS: usize = 255;
pub(super) const MOST_TEXT: usize = 1 << 27;

/// The size of one argument. An omitted argument is 0 by 0.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct penta_shape {
    pub rows: u32,
    pub columns: u32,
}

/// Evaluates a worksheet function, named without "PENTA.", on cells.
///
/// shapes has one entry for each argument; omitted ones at the end may be left off. cells holds the
/// arguments one after another, each row by row, and text holds their texts as penta_cell describes.
///
/// Bad input is no failure of the call: it shows as error cells in the table, as it would in a sheet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_sheet_call(
    function: *const c_char,
    shapes: *const penta_shape,
    shape_count: usize,
    cells: *const penta_cell,
    cell_count: usize,
    text: *const c_char,
    text_length: usize,
    control: *const penta_control,
    table: *mut *mut penta_table,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the caller's promises are passed on.
    unsafe {
        penta_sheet_call_from(
            PENTA_USUAL_DAY_ZERO,
            function,
            shapes,
            shape_count,
            cells,
            cell_count,
            text,
            text_length,
            control,
            table,
            error,
        )
    }
}

/// The same for a workbook whose date cells count from day_zero, such as 19040101. The option epoch outranks it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_sheet_call_from(
    day_zero: u32,
    function: *const c_char,
    shapes: *const penta_shape,
    shape_count: usize,
    cells: *const penta_cell,
    cell_count: usize,
    text: *const c_char,
    text_length: usize,
    control: *const penta_control,
    table: *mut *mut penta_table,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            let outcome = give(table, || {
                let (function, epoch) = (find(function)?, epoch(day_zero)?);
                let text = array("text", text.cast::<u8>(), text_length, MOST_TEXT)?;
                let cells = read_cells(array("cells", cells, cell_count, PENTA_MAX_ARGUMENT_CELLS)?, text)?;
                let arguments = split(array("shapes", shapes, shape_count, MOST_ARGUMENTS)?, &cells)?;
                with_limits(control, |limits| Ok(sheet::evaluate(function, &arguments, epoch, limits)?))
            });
            // A host can show only an error code for these, so ERRORS must have the reason.
            outcome.inspect_err(|fault| sheet::record_error(fault.message.clone()))
        })
    }
}

pub(super) fn epoch(day_zero: u32) -> Checked<Epoch> {
    Epoch::of_day_zero(day_zero)
        .ok_or_else(|| Fault::bad_value(format!("day_zero is {day_zero}: pass a date as yyyymmdd, such as 19040101")))
}

pub(super) unsafe fn find(name: *const c_char) -> Checked<&'static Function> {
    if name.is_null() {
        return Fault::bad_call("function is a null pointer: pass a name such as \"PRICE\"".to_owned());
    }
    // SAFETY: the caller vouches for a C string.
    let name = unsafe { CStr::from_ptr(name) }.to_bytes();
    CATALOGUE.iter().find(|function| function.name.as_bytes().eq_ignore_ascii_case(name)).ok_or_else(|| {
        let shown = name[..name.len().min(24)].escape_ascii();
        Fault::bad_value(format!("function is \"{shown}\": pass a name that penta_sheet_function lists"))
    })
}

pub(super) fn read_cells<'a>(source: &[penta_cell], mut text: &'a [u8]) -> Checked<Vec<Cell<'a>>> {
    let mut cells = limits::room_for(source.len())?;
    for (index, cell) in source.iter().enumerate() {
        cells.push(match cell.kind {
            PENTA_CELL_BLANK => Cell::Blank,
            PENTA_CELL_NUMBER => Cell::Number(cell.number),
            PENTA_CELL_BOOLEAN => Cell::Boolean(cell.number != 0.0),
            PENTA_CELL_ERROR => Cell::Error(CellError(cell.number as i32)),
            PENTA_CELL_TEXT => match text.split_off(..cell.length as usize) {
                // Broken text can be no word or number, so its cell fails and the others stand.
                Some(piece) => Cell::Text(str::from_utf8(piece).unwrap_or("\u{fffd}").into()),
                None => {
                    return Fault::bad_call(format!(
                        "cells[{index}] has {} bytes of text, past the end of text: pass all of it",
                        cell.length
                    ));
                }
            },
            kind => {
                return Fault::bad_call(format!(
                    "cells[{index}] has the kind {kind}: use a PENTA_CELL kind, from 0 to 4"
                ));
            }
        });
    }
    Ok(cells)
}

pub(super) fn split<'a>(shapes: &[penta_shape], mut cells: &'a [Cell<'a>]) -> Checked<Vec<Range<'a>>> {
    let given = cells.len();
    let argument = |shape: &penta_shape| {
        let (rows, columns) = (shape.rows as usize, shape.columns as usize);
        let cells = cells.split_off(..rows.checked_mul(columns)?)?;
        Some(if cells.is_empty() { Range::default() } else { Range { rows, columns, cells } })
    };
    match shapes.iter().map(argument).collect() {
        Some(arguments) if cells.is_empty() => Ok(arguments),
        _ => Fault::bad_call(format!("cell_count is {given}: pass the sum of rows times columns over shapes")),
    }
}
