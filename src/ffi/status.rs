//! Statuses and messages, and the one guard that every call passes through.

use super::float_state::StandardFloats;
use crate::batch::Halt;
use crate::{Error, ErrorKind};
use libc::c_char;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// The outcome of a call: PENTA_OK or one of the PENTA_ERROR values. The numbers never change.
pub type penta_status = i32;

pub const PENTA_OK: penta_status = 0;
/// A pointer is null or misaligned, or a count or a struct's size is impossible.
pub const PENTA_ERROR_MISUSE: penta_status = 1;
/// An argument is of the wrong kind, such as an unknown enumeration value.
pub const PENTA_ERROR_VALUE: penta_status = 2;
/// An argument is outside its range, or the model cannot carry it.
pub const PENTA_ERROR_RANGE: penta_status = 3;
/// The stated accuracy would pass the cap on work or memory.
pub const PENTA_ERROR_WORK: penta_status = 4;
/// The inputs are valid, but nothing solves the problem they pose.
pub const PENTA_ERROR_NO_SOLUTION: penta_status = 5;
/// The caller's should_stop ended the call.
pub const PENTA_ERROR_STOPPED: penta_status = 6;
/// A fault in Penta. Please report it, with the message.
pub const PENTA_ERROR_INTERNAL: penta_status = 7;

pub const PENTA_MESSAGE_SIZE: usize = 512;

/// Why a call failed. The caller owns it, so threads never share one. It is written only on failure.
#[repr(C)]
pub struct penta_error {
    pub status: penta_status,
    /// UTF-8, ending in a zero byte. It names the argument, its value and what would work.
    pub message: [c_char; PENTA_MESSAGE_SIZE],
}

#[derive(Clone, Debug)]
pub(super) struct Fault {
    pub status: penta_status,
    pub message: String,
}

pub(super) type Checked<T> = Result<T, Fault>;

impl Fault {
    pub fn bad_call<T>(message: String) -> Checked<T> {
        Err(Self { status: PENTA_ERROR_MISUSE, message })
    }

    pub fn bad_value(message: String) -> Self {
        Self { status: PENTA_ERROR_VALUE, message }
    }

    /// The same fault, saying which element of a batch has it.
    pub fn at(self, index: usize) -> Self {
        Self { message: format!("at index {index}, {}", self.message), ..self }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::WrongKind => PENTA_ERROR_VALUE,
            ErrorKind::OutOfRange => PENTA_ERROR_RANGE,
            ErrorKind::TooMuchWork => PENTA_ERROR_WORK,
            ErrorKind::NoSolution => PENTA_ERROR_NO_SOLUTION,
        };
        Self { status, message: error.to_string() }
    }
}

impl From<Halt> for Fault {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Refused(error) => error.into(),
            Halt::Stopped => Self { status: PENTA_ERROR_STOPPED, message: halt.to_string() },
        }
    }
}

thread_local! {
    static IS_IN_CALL: Cell<bool> = const { Cell::new(false) };
}

/// A panic inside a call is reported in its message, and must not be printed as well.
fn silence_panics() {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let outside = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_IN_CALL.get() && std::thread::current().name() != Some(crate::batch::HELPER_NAME) {
                outside(info);
            }
        }));
    });
}

/// Runs the body of a call under the standard floating-point settings, and turns a panic into a fault.
pub(super) fn caught<T>(body: impl FnOnce() -> Checked<T>) -> Checked<T> {
    let _floats = StandardFloats::enter();
    let was_in_call = IS_IN_CALL.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
        silence_panics();
        body()
    }));
    IS_IN_CALL.set(was_in_call);
    outcome.unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        let message = format!("internal error in Penta: {}", cause.unwrap_or("unknown"));
        Err(Fault { status: PENTA_ERROR_INTERNAL, message })
    })
}

/// Runs the body of a C function: no panic leaves it, and a failure is written to `error`.
pub(super) unsafe fn guarded(error: *mut penta_error, body: impl FnOnce() -> Checked<()>) -> penta_status {
    let Err(Fault { status, message }) = caught(body) else { return PENTA_OK };
    if !error.is_null() {
        let bytes = &message.as_bytes()[..message.floor_char_boundary(PENTA_MESSAGE_SIZE - 1)];
        let message = std::array::from_fn(|at| bytes.get(at).map_or(0, |&byte| byte as c_char));
        // SAFETY: the caller's non-null pointer is valid for one `penta_error`.
        unsafe { error.write_unaligned(penta_error { status, message }) };
    }
    status
}

/// The values of a C enumeration, each with its name and what it means.
pub(super) type Meanings<T> = &'static [(i32, &'static str, T)];

/// Takes each value and its name from its constant, so that neither is written twice.
macro_rules! meanings {
    ($($constant:ident => $meaning:expr),* $(,)?) => { &[$(($constant, stringify!($constant), $meaning)),*] };
}
pub(super) use meanings;

/// The meaning of an enumeration value.
pub(super) fn meaning<T: Copy>(name: &str, value: i32, meanings: Meanings<T>) -> Checked<T> {
    meanings.iter().find(|(known, ..)| *known == value).map(|(.., meaning)| *meaning).ok_or_else(|| {
        let names: Vec<&str> = meanings.iter().map(|(_, name, _)| *name).collect();
        Fault::bad_value(format!("{name} is {value}: use one of {}", names.join(", ")))
    })
}

/// The name of the constant that has this value.
pub(super) fn name_of<T>(value: i32, meanings: Meanings<T>) -> &'static str {
    meanings.iter().find(|(known, ..)| *known == value).map_or("", |(_, name, _)| name)
}
