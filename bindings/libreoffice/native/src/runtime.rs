//! The few functions of LibreOffice that make values. They are found in the running program, so the
//! build needs none of its libraries.

use crate::layout::{self, Any, Counted, Interface, List, Method, Text, Type};
use std::ffi::{CStr, c_char, c_void};
use std::sync::OnceLock;
use std::{mem, ptr};

/// In place of a function that acquires or releases an interface, this asks for binary UNO's own.
const BINARY: *const c_void = ptr::null();

pub struct Runtime {
    new_type: unsafe extern "C" fn(&mut *const Type, class: i32, name: *const c_char),
    new_text: unsafe extern "C" fn(&mut Text, units: *const u16, count: i32),
    new_sequence: unsafe extern "C" fn(*mut c_void, *const Type, items: *const c_void, count: i32, *const c_void) -> u8,
    new_any: unsafe extern "C" fn(*mut Any, value: *const c_void, *const Type, *const c_void),
    destroy: unsafe extern "C" fn(value: *mut c_void, *const Type, *const c_void),
    pub types: Types,
    /// `XPropertySet::getPropertyValue`.
    pub get_property: *const Method,
}

pub struct Types {
    any: *const Type,
    pub double: *const Type,
    pub string: *const Type,
    pub row: *const Type,
    pub rows: *const Type,
    pub types: *const Type,
}

// SAFETY: the types and the method are never released or changed, and UNO counts references to them atomically.
unsafe impl Sync for Runtime {}
// SAFETY: as above.
unsafe impl Send for Runtime {}

/// A string or a sequence, with one reference that is given up when this is dropped.
pub struct Held<'a, T> {
    pub list: List<T>,
    kind: *const Type,
    runtime: &'a Runtime,
}

impl<T> Held<'_, T> {
    /// Passes the reference on.
    pub fn give(self) -> List<T> {
        List(mem::ManuallyDrop::new(self).list.0)
    }
}

impl<T> Drop for Held<'_, T> {
    fn drop(&mut self) {
        // SAFETY: the list is of this type, and is not used again.
        unsafe { (self.runtime.destroy)((&raw mut self.list).cast(), self.kind, BINARY) }
    }
}

/// # Safety
/// `Function` is the type of the function of that name.
unsafe fn find<Function>(library: &CStr, name: &CStr) -> Option<Function> {
    // SAFETY: the names are C strings, and the caller vouches for the type. The library is never closed.
    unsafe {
        let library = libc::dlopen(library.as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        let address = if library.is_null() { library } else { libc::dlsym(library, name.as_ptr()) };
        (!address.is_null()).then(|| mem::transmute_copy(&address))
    }
}

impl Runtime {
    /// None outside LibreOffice.
    pub fn get() -> Option<&'static Self> {
        static RUNTIME: OnceLock<Option<Runtime>> = OnceLock::new();
        RUNTIME.get_or_init(Self::load).as_ref()
    }

    fn load() -> Option<Self> {
        let (cppu, sal, none) = (c"libuno_cppu.so.3", c"libuno_sal.so.3", ptr::null());
        // SAFETY: the fields have the signatures in LibreOffice's headers, which are its stable ABI.
        let mut runtime = unsafe {
            Self {
                new_type: find(cppu, c"typelib_typedescriptionreference_newByAsciiName")?,
                new_text: find(sal, c"rtl_uString_newFromStr_WithLength")?,
                new_sequence: find(cppu, c"uno_type_sequence_construct")?,
                new_any: find(cppu, c"uno_type_any_construct")?,
                destroy: find(cppu, c"uno_type_destructData")?,
                types: Types { any: none, double: none, string: none, row: none, rows: none, types: none },
                get_property: ptr::null(),
            }
        };
        let sequence = |name| runtime.named(layout::SEQUENCE, name);
        runtime.types = Types {
            any: runtime.named(layout::ANY, c"any"),
            double: runtime.named(layout::DOUBLE, c"double"),
            string: runtime.named(layout::STRING, c"string"),
            row: sequence(c"[]any"),
            rows: sequence(c"[][]any"),
            types: sequence(c"[]type"),
        };
        let mut get_property = ptr::null();
        // SAFETY: the signature is as above, and a null is no earlier description to release.
        unsafe {
            let describe: unsafe extern "C" fn(&mut *const Method, name: *const Counted<u16>) =
                find(cppu, c"typelib_typedescription_getByName")?;
            describe(&mut get_property, runtime.text("com.sun.star.beans.XPropertySet::getPropertyValue")?.list.0);
        }
        (!get_property.is_null()).then_some(Self { get_property, ..runtime })
    }

    /// The type of that name, which is never released.
    pub fn named(&self, class: i32, name: &CStr) -> *const Type {
        let mut kind = ptr::null();
        // SAFETY: the name is a C string, and a null is no earlier type to release.
        unsafe { (self.new_type)(&mut kind, class, name.as_ptr()) };
        kind
    }

    /// None if memory has run out.
    pub fn text(&self, text: &str) -> Option<Held<'_, u16>> {
        let (units, mut list): (Vec<u16>, _) = (text.encode_utf16().collect(), List(ptr::null()));
        // SAFETY: the units come with their count, and a null is no earlier text to release.
        unsafe { (self.new_text)(&mut list, units.as_ptr(), units.len().try_into().ok()?) };
        (!list.0.is_null()).then(|| Held { list, kind: self.types.string, runtime: self })
    }

    /// A sequence of copies of the items. None if memory has run out.
    ///
    /// # Safety
    /// `kind` is a sequence of `T`, and what the items point to is alive.
    pub unsafe fn sequence<T>(&self, kind: *const Type, items: &[T]) -> Option<Held<'_, T>> {
        let (mut list, count): (*const Counted<T>, _) = (ptr::null(), items.len().try_into().ok()?);
        // SAFETY: the caller's promise, and the items come with their count.
        let made = unsafe { (self.new_sequence)((&raw mut list).cast(), kind, items.as_ptr().cast(), count, BINARY) };
        (made != 0).then(|| Held { list: List(list), kind, runtime: self })
    }

    /// # Safety
    /// UNO made the `any`, and it is not used again.
    pub unsafe fn destroy_any(&self, any: *mut Any) {
        // SAFETY: the caller's promise.
        unsafe { (self.destroy)(any.cast(), self.types.any, BINARY) }
    }

    /// Writes an `any` that holds the object as that interface, or holds nothing.
    ///
    /// # Safety
    /// `target` has room for an `any`.
    pub unsafe fn write_interface(&self, target: *mut Any, found: Option<(&Interface, &Type)>) {
        // SAFETY: the caller's promise. An interface is passed as a pointer to its pointer, and no type means void.
        unsafe {
            match &found {
                Some((object, kind)) => (self.new_any)(target, ptr::from_ref(object).cast(), *kind, BINARY),
                None => (self.new_any)(target, ptr::null(), ptr::null(), BINARY),
            }
        }
    }
}
