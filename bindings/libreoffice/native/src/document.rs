//! The one setting of the calling document that says what its cells mean.

use crate::layout::{Any, Date, Interface};
use crate::runtime::Runtime;
use std::mem::MaybeUninit;
use std::ptr;

/// The date that its cells count as 0, as yyyymmdd. None if it does not say.
///
/// # Safety
/// The object is an `XPropertySet`.
pub unsafe fn day_zero(runtime: &Runtime, document: &Interface) -> Option<u32> {
    let name = runtime.text("NullDate")?;
    let arguments = [ptr::from_ref(&name.list).cast()];
    let (mut value, mut exception) = (MaybeUninit::<Any>::uninit(), MaybeUninit::<Any>::uninit());
    let mut raised = exception.as_mut_ptr();
    // SAFETY: the method takes a string. It fills in either an `any` as its result, and then makes `raised` null, or the
    // exception. An `any` points to a value of its type.
    unsafe {
        (document.dispatch)(
            document,
            &*runtime.get_property,
            value.as_mut_ptr().cast(),
            arguments.as_ptr(),
            &mut raised,
        );
        let filled = if raised.is_null() { value.as_mut_ptr() } else { raised };
        let is_date = (*(*filled).kind).name.is("com.sun.star.util.Date");
        let date = is_date.then(|| (*filled).value.cast::<Date>().read());
        runtime.destroy_any(filled);
        let Date { day, month, year } = date?;
        Some(u32::try_from(year).ok()? * 10_000 + u32::from(month) * 100 + u32::from(day))
    }
}
