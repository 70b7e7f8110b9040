//! The Calc add-in for Linux. It converts cells and nothing else.
//!
//! It speaks LibreOffice's binary UNO, a C interface, so it needs neither Python nor C++.

#![cfg(target_os = "linux")]
// The whole crate is a boundary between two C interfaces.
#![allow(unsafe_code)]

mod call;
mod document;
mod layout;
mod objects;
mod reply;
mod runtime;

use std::ffi::{c_char, c_void};
use std::{panic, ptr};

/// LibreOffice's way in. The library has one implementation, so its name is not needed.
#[unsafe(no_mangle)]
extern "C" fn component_getFactory(_name: *const c_char, _: *mut c_void, _: *mut c_void) -> *const c_void {
    match panic::catch_unwind(runtime::Runtime::get) {
        Ok(Some(_)) => ptr::from_ref(&objects::FACTORY).cast(),
        _ => ptr::null(),
    }
}
