//! Many independent results, on several threads once that gains.
//!
//! There is no pool: helpers start when a batch proves long and are joined before it returns, so
//! nothing runs while the library is unloaded.

use crate::Error;
use std::num::NonZero;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

pub const HELPER_NAME: &str = "penta";
/// Work below this is done before a thread could start.
const WORTH_THREADS: Duration = Duration::from_micros(400);
/// The work that a thread takes at once.
const CHUNK_TIME: Duration = Duration::from_micros(200);
const POLL_TIME: Duration = Duration::from_millis(50);
/// The most results between two looks at the clock, which would cost too much beside each quick one.
const MOST_UNTIMED: usize = 8;

/// How a batch may run.
#[derive(Clone, Copy)]
pub struct Limits<'a> {
    /// The most threads, the caller's included. 0 is one for each core.
    pub threads: usize,
    /// Asked now and then, on the caller's thread only, whether to stop.
    pub should_stop: &'a dyn Fn() -> bool,
}

impl Limits<'_> {
    /// Ends a long calculation between two of its steps, if the caller asks.
    pub fn check_stop(self) -> Result<(), Halt> {
        if (self.should_stop)() { Err(Halt::Stopped) } else { Ok(()) }
    }
}

/// Why a calculation that the caller may stop ended early.
#[derive(Debug, thiserror::Error)]
pub enum Halt {
    #[error(transparent)]
    Refused(#[from] Error),
    #[error("the calculation was stopped by the caller")]
    Stopped,
}

pub type Halting<T> = Result<T, Halt>;

/// Runs a calculation that nothing asks to stop, on up to `threads` threads.
pub fn unstopped<T>(threads: usize, work: impl FnOnce(Limits) -> Result<T, Halt>) -> Result<T, Error> {
    work(Limits { threads, should_stop: &|| false }).map_err(|halt| match halt {
        Halt::Refused(error) => error,
        Halt::Stopped => unreachable!("nothing asks it to stop"),
    })
}

/// The result of `work` on each input, as by [`for_each`].
pub fn map<'a, Input: Sync, T: Send, State: Default>(
    inputs: &'a [Input],
    limits: Limits,
    work: impl Fn(&mut State, &'a Input) -> T + Sync,
) -> Result<Vec<T>, Halt> {
    let mut slots: Vec<Option<T>> = inputs.iter().map(|_| None).collect();
    for_each(&mut slots, limits, |state, index, slot| *slot = Some(work(state, &inputs[index])))?;
    Ok(slots.into_iter().flatten().collect())
}

/// Calls `work` on each slot with its index. Each thread keeps a `State` between its calls.
pub fn for_each<T: Send, State: Default>(
    slots: &mut [T],
    limits: Limits,
    work: impl Fn(&mut State, usize, &mut T) + Sync,
) -> Result<(), Halt> {
    let mut state = State::default();
    let start = Instant::now();
    let is_timed = |done: usize| done.is_power_of_two() || done.is_multiple_of(MOST_UNTIMED);
    let mut done = 0;
    while done < slots.len() && !(done > 0 && is_timed(done) && start.elapsed() > WORTH_THREADS) {
        work(&mut state, done, &mut slots[done]);
        done += 1;
    }
    if done == slots.len() {
        return Ok(());
    }
    let each = start.elapsed().as_secs_f64() / done as f64;
    let chunk = ((CHUNK_TIME.as_secs_f64() / each) as usize).clamp(1, 64);
    let remaining = slots.len() - done;
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    let allowed = if limits.threads == 0 { cores } else { limits.threads.min(4 * cores) };
    let helpers =
        allowed.min(remaining).min((each * remaining as f64 / WORTH_THREADS.as_secs_f64()) as usize).saturating_sub(1);

    let queue = Mutex::new(slots[done..].chunks_mut(chunk).enumerate());
    let stopped = AtomicBool::new(false);
    // Slow results may follow the quick ones that set the chunk, so a stop is heeded inside one.
    let drain = |state: &mut State, poll: &mut dyn FnMut()| {
        while let Some((number, slots)) = queue.lock().ok().and_then(|mut queue| queue.next()) {
            for (place, slot) in slots.iter_mut().enumerate() {
                if place.is_multiple_of(MOST_UNTIMED) {
                    poll();
                }
                if stopped.load(Ordering::Relaxed) {
                    return;
                }
                work(state, done + number * chunk + place, slot);
            }
        }
    };
    thread::scope(|scope| {
        let help = || drain(&mut State::default(), &mut || ());
        // A thread that cannot start only leaves more for the others.
        let handles: Vec<_> = (0..helpers)
            .filter_map(|_| thread::Builder::new().name(HELPER_NAME.to_owned()).spawn_scoped(scope, help).ok())
            .collect();
        let mut polled = start;
        drain(&mut state, &mut || {
            if polled.elapsed() > POLL_TIME {
                stopped.store((limits.should_stop)(), Ordering::Relaxed);
                polled = Instant::now();
            }
        });
        // Unlike the end of a scope, joining waits until each thread has left the library's code.
        for handle in handles {
            handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
    });
    if stopped.into_inner() { Err(Halt::Stopped) } else { Ok(()) }
}
