//! Seeded hostile input. Every call must end in an error, or in a finite value inside its bounds;
//! a caught panic is a failure. Set PENTA_SEEDS to a factor to search further.

mod extremes;
mod parsers;
#[path = "../support/sheet.rs"]
mod sheet;
mod typed;
mod worksheet;

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

const NUMBERS: [f64; 26] = [
    f64::NAN,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::MAX,
    f64::MIN,
    f64::MIN_POSITIVE,
    5e-324,
    -5e-324,
    0.0,
    -0.0,
    1.0,
    -1.0,
    0.5,
    3.0,
    10.0,
    100.0,
    1e-100,
    1e-30,
    1e-12,
    1e-6,
    1e6,
    1e100,
    -1e6,
    4_294_967_296.0,
    1e19,
    0.999_999_999_999,
];

fn for_seeds(count: u64, mut check: impl FnMut(&mut StdRng)) {
    let factor = std::env::var("PENTA_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    (0..count * factor).for_each(|seed| check(&mut StdRng::seed_from_u64(seed)));
}

fn pick<T: Clone>(random: &mut StdRng, choices: &[T]) -> T {
    choices[random.random_range(0..choices.len())].clone()
}

/// A message is short, on one line, and cannot be taken for a formula.
fn assert_safe(message: &str) {
    let starts_well = message.starts_with(|first: char| first.is_ascii_alphabetic());
    assert!(starts_well && message.len() < 500 && !message.contains(char::is_control), "{message}");
}

/// Text that a result repeats from its input is short, on one line, and cannot be taken for a formula.
fn assert_inert(text: &str) {
    assert!(!text.starts_with(['=', '+', '-', '@']) && text.len() < 300 && !text.contains(char::is_control), "{text}");
}
