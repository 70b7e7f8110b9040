//! The two objects that LibreOffice calls: a factory, and the add-in that it makes.
//!
//! Neither has any state, so both are constants and their references need no counting.

use crate::layout::{self, Interface, List, Method, Type};
use crate::runtime::{Held, Runtime};
use crate::{call, reply};
use std::ffi::{CStr, c_void};
use std::panic::{self, AssertUnwindSafe};
use std::ptr;

const BASE: &CStr = c"com.sun.star.uno.XInterface";
/// Calc learns the methods from this one.
const TYPE_PROVIDER: &CStr = c"com.sun.star.lang.XTypeProvider";
/// `tools/extension.py` declares this one, with a method for each worksheet function.
const FUNCTIONS: &CStr = c"org.penta.XPenta";
const MAKER: &CStr = c"com.sun.star.lang.XSingleComponentFactory";

pub static FACTORY: Interface = Interface { acquire: uncounted, release: uncounted, dispatch };
static ADD_IN: Interface = Interface { acquire: uncounted, release: uncounted, dispatch };

extern "C" fn uncounted(_: &Interface) {}

fn interfaces(object: &Interface) -> [&'static CStr; 3] {
    [BASE, TYPE_PROVIDER, if ptr::eq(object, &FACTORY) { MAKER } else { FUNCTIONS }]
}

unsafe extern "C" fn dispatch(
    object: &Interface,
    method: &Method,
    result: *mut c_void,
    arguments: *const *const c_void,
    exception: &mut *mut layout::Any,
) {
    *exception = ptr::null_mut();
    // No object is handed out without the runtime.
    let Some(runtime) = Runtime::get() else { return };
    let name = &method.name;
    // SAFETY: UNO passes the arguments that the method declares, and room for the result that it declares.
    unsafe {
        if name.is("queryInterface") {
            let wanted = *arguments.read().cast::<&Type>();
            let is_ours = interfaces(object).iter().any(|ours| ours.to_str().is_ok_and(|ours| wanted.name.is(ours)));
            runtime.write_interface(result.cast(), is_ours.then_some((object, wanted)));
        } else if name.is("getTypes") {
            let types = interfaces(object).map(|name| runtime.named(layout::INTERFACE, name));
            write_list(result, runtime.sequence(runtime.types.types, &types));
        } else if name.is("getImplementationId") {
            write_list::<u8>(result, None);
        } else if name.is("acquire") || name.is("release") {
            // They have no result, and nothing is counted.
        } else if ptr::eq(object, &FACTORY) {
            result.cast::<&Interface>().write(&ADD_IN);
        } else {
            let shown = guarded(|| {
                let answer = call::evaluate(runtime, method, arguments)?;
                Ok(reply::table(runtime, answer.table()).ok_or(call::NO_MEMORY)?)
            });
            write_list(result, shown.map_or_else(|why| reply::text(runtime, &format!("Penta failed: {why}")), Some));
        }
    }
}

/// A panic that reached Calc would end it.
fn guarded<T>(body: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|_| Err("internal error in its Calc add-in".to_owned()))
}

/// Writes the list or, with none, an empty one.
///
/// # Safety
/// `target` has room for a list.
unsafe fn write_list<T>(target: *mut c_void, list: Option<Held<T>>) {
    // SAFETY: the caller's promise.
    unsafe { target.cast::<List<T>>().write(list.map_or_else(List::empty, Held::give)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_message() {
        assert!(guarded::<()>(|| panic!("a fault")).unwrap_err().contains("internal error"));
    }
}
