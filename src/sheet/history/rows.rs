//! Which rows of a history hold values, among titles, notes, marks and announcements.

use super::layout::Layout;
use super::line::Kind;
use crate::error::refuse;
use crate::sheet::cell::Outcome;
use crate::sheet::header;

/// The places that must hold a value, and the number of rows among the data that were skipped.
pub fn with_values(layout: &Layout) -> Outcome<(Vec<usize>, usize)> {
    let body = layout.header.map_or(0, |header| header + 1)..layout.values.length;
    let is_data = |&place: &usize| is_data(layout, place);
    let data = body.clone().find(is_data).zip(body.clone().rfind(is_data));
    let (mut places, mut skipped) = (Vec::new(), 0);
    for place in data.into_iter().flat_map(|(first, last)| first..=last) {
        let (date, value) = (layout.dates.map_or(Kind::Blank, |dates| dates.kind(place)), layout.values.kind(place));
        let is_missing = value.is_empty() && (date.is_empty() || date.is_data());
        if is_missing || is_event(layout, place) || repeats_header(layout, place) {
            skipped += usize::from((date, value) != (Kind::Blank, Kind::Blank));
        } else {
            places.push(place);
        }
    }
    if places.is_empty() {
        refuse!(
            WrongKind,
            "history has no numbers in series {}: select prices, with or without dates beside them, or choose another \
             series with column=",
            layout.values.number + 1
        );
    }
    Ok((places, skipped))
}

/// A title or a note has no value, or has words where a date would be.
fn is_data(layout: &Layout, place: usize) -> bool {
    let value = layout.values.kind(place);
    match layout.dates.map(|dates| dates.kind(place)) {
        None => matches!(value, Kind::Number | Kind::Mark),
        Some(Kind::Number | Kind::Date) => true,
        Some(Kind::Words) => false,
        Some(_) => value == Kind::Number,
    }
}

/// An announcement stands in place of the price, or in a row of its own beside that day's.
fn is_event(layout: &Layout, place: usize) -> bool {
    let shares_date = || {
        let beside = [place.wrapping_sub(1), place + 1].into_iter().filter(|&other| other < layout.values.length);
        layout.dates.is_some_and(|dates| {
            let is_priced = |&other: &usize| layout.values.kind(other) == Kind::Number && !announces(layout, other);
            beside.filter(|&other| dates.cell(other) == dates.cell(place)).any(|other| is_priced(&other))
        })
    };
    match layout.values.label(place) {
        Some(text) => header::is_event(text),
        None => (layout.values.kind(place).is_empty() || shares_date()) && announces(layout, place),
    }
}

fn announces(layout: &Layout, place: usize) -> bool {
    layout.lines.iter().filter_map(|line| line.label(place)).any(header::is_event)
}

/// Downloads pasted one below the other each bring their headers.
fn repeats_header(layout: &Layout, place: usize) -> bool {
    layout.dates.is_some()
        && layout.header.is_some_and(|header| layout.values.cell(header) == layout.values.cell(place))
}
