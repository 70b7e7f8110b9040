//! The catalogue of worksheet functions, for hosts and for the generators of their files.

use crate::sheet::{CATALOGUE, Function};
use libc::c_char;
use once_cell::sync::Lazy;
use std::ffi::CString;

/// A worksheet function. It and its strings belong to the library and are never freed.
#[repr(C)]
pub struct penta_function_info {
    /// The name after "PENTA.".
    pub name: *const c_char,
    pub summary: *const c_char,
    /// The keys that its options may hold, separated by spaces.
    pub option_keys: *const c_char,
    /// The arguments of an example, in Excel's spelling.
    pub example: *const c_char,
    /// The example's first cell: a number to the digits shown, or how a text starts. It may be empty.
    pub example_result: *const c_char,
    pub argument_count: u32,
    /// 1 if the result depends on the arguments alone, else 0.
    pub is_pure: u32,
}

/// An argument of a worksheet function. It belongs to the library too.
#[repr(C)]
pub struct penta_argument_info {
    pub name: *const c_char,
    pub help: *const c_char,
    /// 1 if it may be omitted, else 0.
    pub is_optional: u32,
    /// 1 if it is required, but its place may be left empty because a term table can give it. Else 0.
    pub may_be_empty: u32,
}

struct Described(penta_function_info, Vec<penta_argument_info>);

// SAFETY: its pointers lead only to strings that are never changed or freed.
unsafe impl Sync for Described {}
// SAFETY: as above.
unsafe impl Send for Described {}

static DESCRIBED: Lazy<Vec<Described>> = Lazy::new(|| CATALOGUE.iter().map(describe).collect());

fn describe(function: &Function) -> Described {
    let keep = |text: &str| CString::new(text).unwrap_or_default().into_raw().cast_const();
    let arguments = function.arguments.iter().map(|argument| penta_argument_info {
        name: keep(argument.name),
        help: keep(argument.help),
        is_optional: argument.optional.into(),
        may_be_empty: argument.takes_a_table().into(),
    });
    let info = penta_function_info {
        name: keep(function.name),
        summary: keep(function.summary),
        option_keys: keep(&function.key_names().join(" ")),
        example: keep(function.example.0),
        example_result: keep(function.example.1),
        argument_count: function.arguments.len() as u32,
        is_pure: function.is_pure.into(),
    };
    Described(info, arguments.collect())
}

/// A worksheet function, counted from 0, or null past the last. The order may change between releases.
#[unsafe(no_mangle)]
pub extern "C" fn penta_sheet_function(function: usize) -> *const penta_function_info {
    DESCRIBED.get(function).map_or(std::ptr::null(), |Described(info, _)| info)
}

/// An argument of that function, counted from 0, or null past the last.
#[unsafe(no_mangle)]
pub extern "C" fn penta_sheet_argument(function: usize, argument: usize) -> *const penta_argument_info {
    let found = DESCRIBED.get(function).and_then(|Described(_, arguments)| arguments.get(argument));
    found.map_or(std::ptr::null(), |info| info)
}
