//! The structs of binary UNO. A test holds them to LibreOffice's headers.
//!
//! Each is declared only as far as its last field in use. A reference to one is a promise that
//! LibreOffice made it, so that its pointers are good.

use std::ffi::c_void;
use std::slice;
use std::sync::atomic::{AtomicI32, Ordering};

pub const VOID: i32 = 0;
pub const BOOLEAN: i32 = 2;
pub const SHORT: i32 = 4;
pub const LONG: i32 = 6;
pub const DOUBLE: i32 = 11;
pub const STRING: i32 = 12;
pub const ANY: i32 = 14;
pub const SEQUENCE: i32 = 20;
pub const INTERFACE: i32 = 22;

/// A count and that many items, which is the form of both a string and a sequence.
#[repr(C)]
pub struct Counted<T> {
    references: i32,
    count: i32,
    items: [T; 0],
}

/// A string or a sequence, as UNO passes and stores one.
#[repr(transparent)]
pub struct List<T>(pub *const Counted<T>);

pub type Text = List<u16>;
pub type Rows = List<List<Any>>;

impl<T> List<T> {
    /// An empty list that needs no memory.
    pub fn empty() -> Self {
        // The references and the count. The first reference is never given up, so UNO never frees it.
        #[repr(align(8))]
        struct Empty([AtomicI32; 2]);
        static EMPTY: Empty = Empty([AtomicI32::new(1), AtomicI32::new(0)]);
        EMPTY.0[0].fetch_add(1, Ordering::Relaxed);
        Self(EMPTY.0.as_ptr().cast())
    }

    pub fn items(&self) -> &[T] {
        // SAFETY: UNO has no null list, and keeps the items after the count for as long as it is held.
        unsafe { slice::from_raw_parts((&raw const (*self.0).items).cast(), (*self.0).count as usize) }
    }
}

impl Text {
    pub fn is(&self, ascii: &str) -> bool {
        self.items().iter().copied().eq(ascii.bytes().map(u16::from))
    }
}

#[repr(C)]
pub struct Type {
    references: [i32; 2],
    pub class: i32,
    pub name: Text,
}

#[repr(C)]
pub struct Any {
    pub kind: *const Type,
    pub value: *const c_void,
    /// Where UNO keeps a small value.
    pub reserved: usize,
}

/// `com.sun.star.util.Date`, which no header declares.
#[repr(C)]
pub struct Date {
    pub day: u16,
    pub month: u16,
    pub year: i16,
}

#[repr(C)]
pub struct Parameter {
    name: Text,
    pub kind: *const Type,
    direction: [u8; 2],
}

/// What every description of a type starts with.
#[repr(C)]
struct Description {
    kind: Type,
    links: [*const c_void; 3],
    is_complete: u8,
    size_and_alignment: [i32; 2],
    reference: *const Type,
    is_on_demand: u8,
}

#[repr(C)]
pub struct Method {
    description: Description,
    position: i32,
    pub name: Text,
    result: *const Type,
    parameter_count: i32,
    parameters: *const Parameter,
}

impl Method {
    pub fn parameters(&self) -> &[Parameter] {
        match self.parameter_count {
            // SAFETY: a method has this many parameters. With none, the pointer is null.
            count @ 1.. => unsafe { slice::from_raw_parts(self.parameters, count as usize) },
            _ => &[],
        }
    }
}

/// Every call of a method comes through this: the object, the method, the place for the result, a
/// pointer to each argument, and the place for an exception.
pub type Dispatch = unsafe extern "C" fn(&Interface, &Method, *mut c_void, *const *const c_void, &mut *mut Any);

#[repr(C)]
pub struct Interface {
    pub acquire: extern "C" fn(&Interface),
    pub release: extern "C" fn(&Interface),
    pub dispatch: Dispatch,
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;
    use std::mem::offset_of;
    use std::process::{Command, Stdio};

    #[test]
    fn the_layouts_are_those_of_libreoffices_headers() {
        let method = "typelib_InterfaceMethodTypeDescription";
        let offsets = [
            ("rtl_uString", "length", offset_of!(Counted<u16>, count)),
            ("rtl_uString", "buffer", offset_of!(Counted<u16>, items)),
            ("uno_Sequence", "nElements", offset_of!(Counted<Any>, count)),
            ("uno_Sequence", "elements", offset_of!(Counted<Any>, items)),
            ("typelib_TypeDescriptionReference", "eTypeClass", offset_of!(Type, class)),
            ("typelib_TypeDescriptionReference", "pTypeName", offset_of!(Type, name)),
            ("uno_Any", "pType", offset_of!(Any, kind)),
            ("uno_Any", "pData", offset_of!(Any, value)),
            ("typelib_MethodParameter", "pTypeRef", offset_of!(Parameter, kind)),
            (method, "aBase.pMemberName", offset_of!(Method, name)),
            (method, "nParams", offset_of!(Method, parameter_count)),
            (method, "pParams", offset_of!(Method, parameters)),
            ("uno_Interface", "acquire", offset_of!(Interface, acquire)),
            ("uno_Interface", "release", offset_of!(Interface, release)),
            ("uno_Interface", "pDispatcher", offset_of!(Interface, dispatch)),
        ];
        let sizes = [("uno_Any", size_of::<Any>()), ("typelib_MethodParameter", size_of::<Parameter>())];
        macro_rules! named {
            ($($class:ident)*) => { [$((stringify!($class), $class)),*] };
        }
        let classes = named!(VOID BOOLEAN SHORT LONG DOUBLE STRING ANY SEQUENCE INTERFACE);

        let claims = (offsets.iter().map(|(name, field, offset)| format!("offsetof({name}, {field}) == {offset}")))
            .chain(sizes.map(|(name, size)| format!("sizeof({name}) == {size}")))
            .chain(classes.map(|(name, class)| format!("typelib_TypeClass_{name} == {class}")));
        let mut compiler = Command::new("c++")
            .args(["-fsyntax-only", "-xc++", "-", "-DLINUX", "-DUNX", "-I/usr/include/libreoffice"])
            .args(
                ["stddef.h", "typelib/typedescription.h", "uno/dispatcher.h", "uno/sequence2.h"]
                    .map(|header| format!("--include={header}")),
            )
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        let source: String = claims.map(|claim| format!("static_assert({claim}, \"{claim}\");\n")).collect();
        compiler.stdin.take().unwrap().write_all(source.as_bytes()).unwrap();
        assert!(compiler.wait().unwrap().success());
    }
}
