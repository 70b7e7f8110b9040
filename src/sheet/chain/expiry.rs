//! When each quote expires: from its row, its symbol, a title over it, or `expiry=`.

use super::layout::Layout;
use crate::calendar::{self, DATES, DAYS_IN_A_YEAR};
use crate::error::{Shown, refuse};
use crate::limits::MAX_YEARS;
use crate::sheet::cell::{Cell, Outcome};
use crate::sheet::header::{Header, Meaning};
use crate::sheet::options::{Key, Options};
use crate::sheet::text::date::{self, Readings};
use crate::sheet::text::{Quoted, number};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum When {
    Years(f64),
    /// A cell that the sheet has already taken for a date.
    Serial(f64),
    Written(Readings),
}

impl When {
    fn in_cell(cell: &Cell) -> Option<Self> {
        if let Some(readings) = cell.text().and_then(date::parse) {
            return Some(Self::Written(readings));
        }
        let number = number::of(cell)?;
        Some(match number {
            ..=MAX_YEARS => Self::Years(number),
            1e8..1e11 => Self::Serial(calendar::from_unix(number)),
            1e11..1e14 => Self::Serial(calendar::from_unix(number / 1e3)),
            _ => Self::Serial(date::read("", &Cell::Number(number)).ok()?),
        })
    }

    /// Its serial number, if it is a date that can be read with the day first or not.
    fn serial(self, is_day_first: bool) -> Option<f64> {
        match self {
            Self::Years(_) => None,
            Self::Serial(date) | Self::Written(Readings::Certain(date)) => Some(date),
            Self::Written(Readings::Either { day_first, .. }) if is_day_first => day_first,
            Self::Written(Readings::Either { month_first, .. }) => month_first,
        }
    }

    fn is_in_either_order(self) -> bool {
        matches!(self, Self::Written(Readings::Either { .. }))
    }
}

/// Whether a cell holds a count in a unit that is not known. Over a date, as in `Expiry (ET)`, the unit does not matter.
fn is_unknown_count(header: &Header, cell: &Cell) -> bool {
    let is_date = || When::in_cell(cell).and_then(|when| when.serial(true)).is_some_and(|date| DATES.contains(&date));
    !header.has_known_unit && number::of(cell).is_some() && !(header.meaning == Meaning::Expiry && is_date())
}

/// The options `today` and `expiry`.
#[derive(Clone, Copy, Default)]
pub struct Dates {
    today: Option<f64>,
    expiry: Option<When>,
}

impl Dates {
    pub fn new(options: &Options) -> Outcome<Self> {
        let expiry = |cell| match When::in_cell(cell) {
            Some(years @ When::Years(_)) => Ok(years),
            _ => date::read("expiry", cell).map(|date| When::Written(Readings::Certain(date))),
        };
        Ok(Self {
            today: options.given(Key::Today).map(|cell| date::read("today", cell)).transpose()?,
            expiry: options.given(Key::Expiry).map(expiry).transpose()?,
        })
    }

    /// The expiry in a title such as `Expires Aug 25, 2023` or `25 AUG 23 (7 days)`.
    pub(super) fn in_title(&self, title: &Cell, is_under_headers: bool) -> Option<When> {
        let when = match title.trimmed() {
            Some(text) => {
                let text = text.split('(').next()?;
                let mut words = text.split_whitespace().peekable();
                while words
                    .next_if(|word| ["exp", "date"].iter().any(|start| word.to_lowercase().starts_with(start)))
                    .is_some()
                {}
                When::Written(date::parse(&words.collect::<Vec<_>>().join(" "))?)
            }
            None => When::in_cell(title)?,
        };
        let days = when.serial(true).or(when.serial(false))? - self.today?;
        // At the top of a file, a date is more often that of the quotes.
        let earliest = if is_under_headers { -DAYS_IN_A_YEAR } else { 1.0 };
        ((earliest..MAX_YEARS * DAYS_IN_A_YEAR).contains(&days) && (is_under_headers || self.expiry.is_none()))
            .then_some(when)
    }

    pub(super) fn of_row(
        &self,
        layout: &Layout,
        cells: &[Cell],
        in_symbol: Option<Readings>,
        in_title: Option<When>,
    ) -> Outcome<When> {
        let is_unknown = |header: &Header| is_unknown_count(header, &cells[header.column]);
        let unknown = layout.times.iter().find(|(header, _)| is_unknown(header));
        let usable = || layout.times.iter().map(|(header, _)| *header).filter(|header| !is_unknown(header));
        let [expiry, years, days] =
            [Meaning::Expiry, Meaning::Years, Meaning::Days].map(|wanted| usable().find(|it| it.meaning == wanted));
        let cell = |header: Option<Header>| header.map(|header| &cells[header.column]);
        let count = |header: Option<Header>| Some(When::Years(header?.unit.years(number::of(cell(header)?)?)));
        let in_symbol = in_symbol.map(When::Written);
        let dated = match cell(expiry).and_then(When::in_cell) {
            // Beside a count of business days, the years are likely to be business years.
            Some(When::Years(_)) => in_symbol.filter(|_| unknown.is_some()).or(count(expiry)),
            Some(when) if when.is_in_either_order() => in_symbol.or(Some(when)),
            when => when.or(in_symbol),
        };
        let counted = count(years).or(count(days));
        let named = if self.today.is_some() { dated.or(counted) } else { counted.or(dated) }.or(in_title);
        if let (None, None, Some((_, name))) = (named, self.expiry, unknown) {
            refuse!(
                WrongKind,
                "chain has a count under the header {}, whose unit is not known: give dates, or calendar time under a \
                 header that ends in (days), (weeks), (months) or (years)",
                Quoted(name)
            );
        }
        let day = |when: When, order| when.serial(order).map(f64::floor);
        let is_same_day =
            |a, b| [true, false].iter().any(|&order| day(a, order).is_some() && day(a, order) == day(b, order));
        match (named, self.expiry, cell(expiry.or(years).or(days))) {
            (Some(when), None, _) | (None, Some(when), None) => Ok(when),
            // The option may add a time of day.
            (Some(named), Some(given), _) if named == given || is_same_day(named, given) => Ok(given),
            (Some(_), Some(_), _) => {
                refuse!(
                    WrongKind,
                    "chain names another expiry than expiry= does: leave expiry= out, which is for a file that names none"
                )
            }
            (None, _, Some(cell)) => {
                refuse!(WrongKind, "the expiry in chain is {}: enter a date such as 2024-01-31, or years", Quoted(cell))
            }
            (None, None, None) => refuse!(
                WrongKind,
                "chain names no expiry: add expiry= and today= to options, as in today=2024-04-19; expiry=2024-07-25, \
                 or head a column Expiry"
            ),
        }
    }

    /// The years to each expiry, which comes with its row.
    pub(super) fn years(&self, expiries: &[(usize, When)]) -> Outcome<Vec<f64>> {
        let is_day_first = self.is_day_first(expiries)?;
        let years = |&(row, when): &(usize, When)| match (when, when.serial(is_day_first), self.today) {
            (When::Years(years), ..) => Ok(years + 0.0),
            (_, Some(date), Some(today)) if date - today <= MAX_YEARS * DAYS_IN_A_YEAR => {
                Ok((date - today) / DAYS_IN_A_YEAR)
            }
            (_, Some(date), Some(today)) => refuse!(
                OutOfRange,
                "in row {row}, the expiry in chain is {} years after today: give one within {MAX_YEARS}",
                Shown(((date - today) / DAYS_IN_A_YEAR).round())
            ),
            _ => refuse!(
                WrongKind,
                "in row {row}, the expiry in chain is a date: add the day of the quotes to options, as in today=2024-01-31"
            ),
        };
        expiries.iter().map(years).collect()
    }

    /// The one order under which all dates are real, or else none has passed, or else none is at a weekend.
    fn is_day_first(&self, expiries: &[(usize, When)]) -> Outcome<bool> {
        let unsure = || expiries.iter().filter(|(_, when)| when.is_in_either_order());
        let (Some(&(row, _)), Some(today)) = (unsure().next(), self.today) else { return Ok(true) };
        if expiries.iter().any(|(_, when)| matches!(when, When::Serial(_))) {
            refuse!(
                WrongKind,
                "in row {row}, the expiry in chain is text while others became dates, perhaps with day and month \
                 exchanged: import the file again with its own order of day and month"
            );
        }
        let tests: [&dyn Fn(f64) -> bool; 3] = [&|_| true, &|date| date >= today.floor(), &calendar::is_weekday];
        let mut orders = vec![true, false];
        for test in tests {
            orders.retain(|&order| unsure().all(|(_, when)| when.serial(order).is_some_and(test)));
            match orders[..] {
                [order] => return Ok(order),
                [_, _] if unsure().all(|(_, when)| when.serial(true) == when.serial(false)) => return Ok(true),
                _ => {}
            }
        }
        refuse!(
            WrongKind,
            "in row {row}, the expiry in chain could have its day or its month first: write dates as 2024-01-31"
        );
    }
}
