//! Checked access to the caller's memory.

use super::status::{Checked, Fault, PENTA_ERROR_MISUSE, PENTA_OK, guarded, penta_error, penta_status};
use std::any::Any;
use std::marker::PhantomData;
use std::mem::MaybeUninit;

/// The most elements in a batch, which is also the most cells in a worksheet result.
pub(super) const MOST_ELEMENTS: usize = crate::limits::MAX_RESULTS;

fn check<T>(name: &str, pointer: *const T, count: usize, most: usize) -> Checked<()> {
    if count > most {
        Fault::bad_call(format!("{name} has a count of {count}: pass at most {most}"))
    } else if pointer.is_null() {
        Fault::bad_call(format!("{name} is a null pointer: pass the address of valid memory"))
    } else if !pointer.is_aligned() {
        Fault::bad_call(format!("{name} is a misaligned pointer: align it to {} bytes", align_of::<T>()))
    } else {
        Ok(())
    }
}

/// An array of at most `most` elements. An empty one may be null.
pub(super) unsafe fn array<'a, T>(name: &str, pointer: *const T, count: usize, most: usize) -> Checked<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check(name, pointer, count, most)?;
    // SAFETY: the pointer is aligned and not null, and the caller vouches for `count` elements.
    Ok(unsafe { std::slice::from_raw_parts(pointer, count) })
}

/// Where results go. It is checked before any work, and may overlap the inputs.
pub(super) struct Output<T> {
    pointer: *mut T,
    count: usize,
}

impl<T> Output<T> {
    pub unsafe fn one(name: &str, pointer: *mut T) -> Checked<Self> {
        // SAFETY: the caller's promise is passed on.
        unsafe { Self::many(name, pointer, 1) }
    }

    pub unsafe fn many(name: &str, pointer: *mut T, count: usize) -> Checked<Self> {
        if count > 0 {
            check(name, pointer, count, MOST_ELEMENTS)?;
        }
        Ok(Self { pointer, count })
    }

    /// An output that the caller may decline with a null pointer.
    pub unsafe fn optional(name: &str, pointer: *mut T, count: usize) -> Checked<Self> {
        // SAFETY: the caller's promise is passed on.
        unsafe { Self::many(name, pointer, if pointer.is_null() { 0 } else { count }) }
    }

    pub fn set(&self, index: usize, value: T) {
        if index < self.count {
            // SAFETY: the pointer was checked, and its maker vouched for `count` elements.
            unsafe { self.pointer.add(index).write(value) };
        }
    }

    pub fn finish(self, value: T) -> Checked<()> {
        self.set(0, value);
        Ok(())
    }
}

/// A C struct that later releases may extend. Its first field is a `u32` that holds its size as the
/// caller compiled it, and the fields that the caller does not know keep their defaults.
///
/// # Safety
/// The type is `repr(C)`, starts with that field, and any bits are valid for it.
pub(super) unsafe trait Growable: Copy + Default {
    /// Where the fields of the first release end.
    const FIRST_SIZE: usize;
}

/// The struct with its size set, and 0 or null in every other field. Most defaults are that.
pub(super) fn zeroed<T: Growable>() -> T {
    let mut value = MaybeUninit::<T>::zeroed();
    // SAFETY: a `T` starts with a `u32`, and any bits are valid for it.
    unsafe {
        value.as_mut_ptr().cast::<u32>().write(size_of::<T>() as u32);
        value.assume_init()
    }
}

fn is_known_size<T: Growable>(size: usize) -> bool {
    (T::FIRST_SIZE..=size_of::<T>()).contains(&size) && size.is_multiple_of(4)
}

/// Fills the caller's struct of `size` bytes with the defaults.
pub(super) unsafe fn initialise<T: Growable>(target: *mut T, size: usize) -> penta_status {
    if check("", target, 1, 1).is_err() || !is_known_size::<T>(size) {
        return PENTA_ERROR_MISUSE;
    }
    // SAFETY: the caller vouches for `size` bytes, which are no more than a `T` and start with a `u32`.
    unsafe {
        target.cast::<u8>().copy_from_nonoverlapping(std::ptr::from_ref(&T::default()).cast(), size);
        target.cast::<u32>().write(size as u32);
    }
    PENTA_OK
}

/// An array of growable structs, whose stride is the size that the first one states.
pub(super) struct Structs<'a, T> {
    name: &'static str,
    bytes: &'a [MaybeUninit<u8>],
    size: usize,
    element: PhantomData<fn() -> T>,
}

impl<T: Growable> Structs<'_, T> {
    pub unsafe fn new(name: &'static str, pointer: *const T, count: usize) -> Checked<Self> {
        if count == 0 {
            return Ok(Self { name, bytes: &[], size: size_of::<T>(), element: PhantomData });
        }
        check(name, pointer, count, MOST_ELEMENTS)?;
        // SAFETY: the pointer is aligned and not null, and every such struct starts with its size.
        let size = unsafe { pointer.cast::<u32>().read() } as usize;
        if !is_known_size::<T>(size) {
            return Self::bad_size(name, size);
        }
        // SAFETY: the caller vouches for `count` structs of that size.
        let bytes = unsafe { std::slice::from_raw_parts(pointer.cast(), size * count) };
        Ok(Self { name, bytes, size, element: PhantomData })
    }

    fn bad_size<U>(name: &str, size: usize) -> Checked<U> {
        let (expected, structure) = (size_of::<T>(), std::any::type_name::<T>().rsplit("::").next().unwrap_or(name));
        Fault::bad_call(format!(
            "{name} has a size field of {size}, not {expected}: call {structure}_init first, with a header no newer than the library"
        ))
    }

    pub fn get(&self, index: usize) -> Checked<T> {
        let source = &self.bytes[index * self.size..][..self.size];
        let mut value = T::default();
        // SAFETY: `size` is no more than a `T`, for which any bits are valid and which starts with a `u32`.
        let size = unsafe {
            source.as_ptr().copy_to_nonoverlapping((&raw mut value).cast(), self.size);
            (&raw const value).cast::<u32>().read() as usize
        };
        if size == self.size { Ok(value) } else { Self::bad_size(self.name, size) }
    }
}

pub(super) unsafe fn one_struct<T: Growable>(name: &'static str, pointer: *const T) -> Checked<T> {
    // SAFETY: the caller's promise is passed on.
    unsafe { Structs::new(name, pointer, 1) }?.get(0)
}

/// The whole of a C function whose result is one number, for its argument `name`.
pub(super) unsafe fn write_number(
    name: &str,
    target: *mut f64,
    error: *mut penta_error,
    number: impl FnOnce() -> Checked<f64>,
) -> penta_status {
    // SAFETY: the caller's promises are passed on.
    unsafe { guarded(error, || Output::one(name, target)?.finish(number()?)) }
}

/// Writes what `result` makes into the caller's struct of `size` bytes, which may be an earlier,
/// shorter one of at least `first_size`.
pub(super) unsafe fn write_result<T>(
    target: *mut T,
    size: usize,
    first_size: usize,
    result: impl FnOnce() -> Checked<T>,
) -> Checked<()> {
    check("result", target, 1, 1)?;
    if !(first_size..=size_of::<T>()).contains(&size) {
        return Fault::bad_call(format!(
            "result_size is {size}, not {}: pass sizeof the result, with a header no newer than the library",
            size_of::<T>()
        ));
    }
    // SAFETY: the caller vouches for `size` bytes, which are no more than a `T`.
    unsafe { target.cast::<u8>().copy_from_nonoverlapping(std::ptr::from_ref(&result()?).cast(), size) };
    Ok(())
}

/// The arrays that a result points into.
#[derive(Default)]
pub(super) struct Kept(Vec<Box<dyn Any>>);

impl Kept {
    /// The address of the items, which stay there for as long as `self` lives.
    pub fn array<T: 'static>(&mut self, items: Vec<T>) -> *const T {
        let address = items.as_ptr();
        self.0.push(Box::new(items));
        address
    }

    /// The same for a list of pointers to the items.
    pub fn list<T: 'static>(&mut self, items: Vec<T>) -> *const *const T {
        let (count, first) = (items.len(), self.array(items));
        self.array((0..count).map(|index| first.wrapping_add(index)).collect())
    }

    /// Hands a result over to the caller, until it comes back to [`free`].
    pub fn behind<T>(self, result: T) -> *mut T {
        Box::into_raw(Box::new(Owned(result, self))).cast()
    }
}

/// A pointer to it is one to its first field.
#[repr(C)]
struct Owned<T>(T, Kept);

pub(super) unsafe fn free<T>(result: *mut T) {
    if !result.is_null() {
        // SAFETY: the caller vouches that it came from `Kept::behind`.
        drop(unsafe { Box::from_raw(result.cast::<Owned<T>>()) });
    }
}

/// Where a struct's `field` ends.
macro_rules! end_of {
    ($structure:ty, $field:ident: $type:ty) => {
        std::mem::offset_of!($structure, $field) + size_of::<$type>()
    };
}
pub(super) use end_of;
