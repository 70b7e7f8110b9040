//! A history as people download and paste it: a whole table or one series, down or across, among
//! titles, headers, notes and blanks.
//!
//! The counts and shares by which these files tell titles from data, and dates from prices, are rules of thumb.
//! `tests/cells/downloads.rs` has the layouts that they must read.

mod candidates;
mod dates;
mod layout;
mod likeness;
mod line;
mod rows;
mod values;

use super::cell::{Outcome, Range};
use super::options::{Key, Options};
use super::text::words::{self, Words};
use crate::estimation::{Data, Observation, Sample, Sampling, Splits};
use layout::Layout;
use line::Grid;

const SPLITS: &Words<Splits> =
    &[("refuse error", Splits::Refuse), ("adjust adjusted", Splits::Adjust), ("none keep", Splits::None)];

/// The returns in a range, and how many of its rows were skipped for want of a value.
pub fn read(range: &Range, options: &Options) -> Outcome<(Sample, usize)> {
    let sampling = Sampling {
        data: options.data,
        horizon: options.given(Key::Horizon).map(|_| options.returns.horizon),
        days: options.given(Key::Days).map(|_| options.returns.days),
        splits: options.given(Key::Splits).map_or(Ok(Splits::Refuse), |cell| words::read("splits", SPLITS, cell))?,
    };
    let grid = Grid::new(range);
    let layout = Layout::find(&grid, sampling.data, options.given(Key::Column))?;
    let (places, skipped) = rows::with_values(&layout)?;
    let values = values::read(layout.values, &places, sampling.data)?;
    let observation = |(&place, value): (&usize, f64)| Observation { row: place + 1, date: place as f64, value };
    let mut observations: Vec<Observation> = places.iter().zip(values).map(observation).collect();
    let are_serials = dates::assign(&mut observations, &layout, sampling.states_period(), options.epoch)?;
    if layout.dates.is_none() && sampling.data == Data::Prices && sampling.splits != Splits::None {
        values::check_first_is_no_title(&observations)?;
    }
    let sample = Sample::new(observations, are_serials, sampling)?;
    let skipped = skipped + sample.repeats;
    Ok((sample, skipped))
}
