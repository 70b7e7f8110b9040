//! The numbers of a history, where their neighbours settle what a cell alone cannot.

use super::line::Line;
use crate::error::{Shown, refuse};
use crate::estimation::{Data, Observation};
use crate::sheet::cell::Outcome;
use crate::sheet::text::number;

/// The values at these places. A price such as `1,090` or `1.090` is on the scale of the one before it.
pub fn read(line: Line, places: &[usize], data: Data) -> Outcome<Vec<f64>> {
    let readings =
        |place: usize| line.cell(place).text().filter(|_| data == Data::Prices).and_then(number::either_scale);
    let sure = places.iter().filter(|&&place| readings(place).is_none()).find_map(|&place| line.number_at(place));
    let mut previous = sure;
    let mut value_at = |place: usize| {
        let value = match (readings(place), previous) {
            (Some([small, large]), Some(previous)) if previous * previous > small * large => large,
            // With no sure price, every one has the same two readings, and the returns are the same under both.
            (Some([small, _]), _) => small,
            (None, _) => number::read("history", line.cell(place)).map_err(|failure| failure.in_row(place + 1))?,
        };
        previous = Some(value);
        Ok(value)
    };
    places.iter().map(|&place| value_at(place)).collect()
}

/// Without dates, only its size tells a ticker or a year above the prices from a price.
pub fn check_first_is_no_title(observations: &[Observation]) -> Outcome<()> {
    const FEWEST_OTHERS: usize = 5;
    let [first, others @ ..] = observations else { return Ok(()) };
    if others.len() < FEWEST_OTHERS || first.value.fract() != 0.0 || observations.iter().any(|one| one.value <= 0.0) {
        return Ok(());
    }
    let size = |one: &Observation, next: &Observation| (next.value / one.value).ln().abs();
    let step = size(first, &others[0]);
    // It is not a round number to which the prices were scaled, and they are not whole as it is.
    let looks_like_code = first.value > 1000.0
        && first.value % 100.0 != 0.0
        && 2 * others.iter().filter(|other| other.value.fract() == 0.0).count() < others.len();
    let is_far = others.windows(2).all(|pair| 3.0 * size(&pair[0], &pair[1]) < step);
    if is_far && step > if looks_like_code { 0.1 } else { 0.5 } {
        refuse!(
            OutOfRange,
            "history starts with {} in row {}, far from the {} after it: leave it out if it is a ticker or a title, or \
             add splits=none if it is a price",
            Shown(first.value),
            first.row,
            Shown(others[0].value)
        );
    }
    Ok(())
}
