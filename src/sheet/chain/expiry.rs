//! When each quote expires: from its row, its symbol, a title over it, or `expiry=`.

use super::layout::Layout;
use crate::calendar::{self, DATES, DAYS_IN_A_YEAR};
use crate::error::{Shown, refuse};
use crate::limits::MAX_YEARS;
use crate::sheet::cell::{Cell, Outcome};
use crate::sheet::header::{Header, Meaning};
use crate::sheet::options::{Key, Options};
use crate::sheet::text::date::{self, Order, Readings};
use crate::sheet::text::time::{self, Unit};
use crate::sheet::text::{Quoted, number, order};
use crate::{Epoch, Today};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum When {
    Years(f64),
    /// A cell that the sheet has already taken for a date.
    Serial(f64),
    Written(Readings),
}

impl When {
    pub fn in_cell(cell: &Cell, epoch: Epoch) -> Option<Self> {
        if let Some(years) = time::tenor(cell) {
            return Some(Self::Years(years));
        }
        if let Some(readings) = cell.text().map(date::without_midnight).and_then(date::parse) {
            return Some(Self::Written(readings));
        }
        let number = number::of(cell)?;
        Some(match number {
            ..=MAX_YEARS => Self::Years(number),
            1e8..1e11 => Self::Serial(calendar::from_unix(number)),
            1e11..1e14 => Self::Serial(calendar::from_unix(number / 1e3)),
            _ => Self::Serial(date::read("", &Cell::Number(number), epoch).ok()?),
        })
    }

    /// Its serial number, if it is a date that can be read in that order.
    fn serial(self, order: Order) -> Option<f64> {
        match self {
            Self::Years(_) => None,
            Self::Serial(date) => Some(date),
            Self::Written(readings) => readings.serial(order),
        }
    }

    /// Each day that it could be, if it is a date.
    pub fn days(self) -> impl Iterator<Item = f64> {
        [Order::DayFirst, Order::MonthFirst].into_iter().filter_map(move |order| self.serial(order).map(f64::floor))
    }

    /// The time in a cell under a header of one. A number that is no date is a count of the header's unit.
    pub fn under(header: &Header, cell: &Cell, epoch: Epoch) -> Option<Self> {
        let when = Self::in_cell(cell, epoch);
        let is_date = when.is_some_and(|when| when.days().any(|day| DATES.contains(&day)));
        match number::of(cell) {
            Some(_) if header.meaning == Meaning::Expiry && (is_date || header.unit == Unit::YEAR) => when,
            Some(count) => Some(Self::Years(header.unit.years(count))),
            None => when.filter(|_| header.meaning == Meaning::Expiry || !is_date),
        }
    }

    fn is_in_either_order(self) -> bool {
        matches!(self, Self::Written(Readings::Either { .. }))
    }
}

/// Whether a cell holds a count in a unit that is not known. Over a date, as in `Expiry (ET)`, the unit does not matter.
fn is_unknown_count(header: &Header, cell: &Cell, epoch: Epoch) -> bool {
    let is_date = || {
        When::in_cell(cell, epoch)
            .and_then(|when| when.serial(Order::DayFirst))
            .is_some_and(|date| DATES.contains(&date))
    };
    !header.has_known_unit && number::of(cell).is_some() && !(header.meaning == Meaning::Expiry && is_date())
}

/// The options `today`, `expiry` and `epoch`.
#[derive(Clone, Copy, Default)]
pub struct Dates {
    pub today: Option<Today>,
    expiry: Option<When>,
    pub epoch: Epoch,
}

impl Dates {
    pub fn new(options: &Options) -> Outcome<Self> {
        let Options { today, epoch, .. } = *options;
        let expiry = |cell| match When::in_cell(cell, epoch) {
            Some(when @ (When::Years(_) | When::Written(Readings::Certain(_)))) => Ok(when),
            _ => date::read("expiry", cell, epoch).map(|date| When::Written(Readings::Certain(date))),
        };
        Ok(Self { today, epoch, expiry: options.given(Key::Expiry).map(expiry).transpose()? })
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
            None => When::in_cell(title, self.epoch)?,
        };
        let days = when.serial(Order::DayFirst).or(when.serial(Order::MonthFirst))? - self.today?.serial();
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
        let is_unknown = |header: &Header| is_unknown_count(header, &cells[header.column], self.epoch);
        let unknown = layout.times.iter().find(|(header, _)| is_unknown(header));
        let usable = || layout.times.iter().map(|(header, _)| *header).filter(|header| !is_unknown(header));
        let [expiry, years, days] =
            [Meaning::Expiry, Meaning::Years, Meaning::Days].map(|wanted| usable().find(|it| it.meaning == wanted));
        let cell = |header: Option<Header>| header.map(|header| &cells[header.column]);
        let read = |header: Option<Header>| When::under(&header?, cell(header)?, self.epoch);
        let in_symbol = in_symbol.map(When::Written);
        let dated = match read(expiry) {
            // A date beats a count. With no today it cannot be used, unless the years are likely to be business years.
            count @ Some(When::Years(_)) => in_symbol.filter(|_| self.today.is_some() || unknown.is_some()).or(count),
            Some(when) if when.is_in_either_order() => in_symbol.or(Some(when)),
            when => when.or(in_symbol),
        };
        let counted = read(years).or(read(days));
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
        let is_same_day = |a, b| {
            [Order::DayFirst, Order::MonthFirst]
                .iter()
                .any(|&order| day(a, order).is_some() && day(a, order) == day(b, order))
        };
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
        let order = self.order(expiries)?;
        let days = |when: When| Some(self.today?.days_to(when.serial(order)?));
        let years = |&(row, when): &(usize, When)| match (when, days(when)) {
            (When::Years(years), _) => Ok(years + 0.0),
            (_, Some(days)) if days <= MAX_YEARS * DAYS_IN_A_YEAR => Ok(days / DAYS_IN_A_YEAR),
            (_, Some(days)) => refuse!(
                OutOfRange,
                "in row {row}, the expiry in chain is {} years after today: give one within {MAX_YEARS}",
                Shown((days / DAYS_IN_A_YEAR).round())
            ),
            _ => refuse!(
                WrongKind,
                "in row {row}, the expiry in chain is a date: add the day of the quotes to options, as in today=2024-01-31"
            ),
        };
        expiries.iter().map(years).collect()
    }

    /// The one order under which all dates are real, or else none has passed, or else none is at a weekend.
    fn order(&self, expiries: &[(usize, When)]) -> Outcome<Order> {
        let unsure = expiries.iter().find(|(_, when)| when.is_in_either_order());
        let (Some((row, _)), Some(today)) = (unsure, self.today) else { return Ok(Order::DayFirst) };
        let written = |(_, when): &(usize, When)| if let When::Written(it) = *when { Some(it) } else { None };
        let written: Vec<Readings> = expiries.iter().filter_map(written).collect();
        let has_date_cells = expiries.iter().any(|(_, when)| matches!(when, When::Serial(_)));
        order::settle(&written, has_date_cells, &[&|date| date >= today.serial().floor(), &calendar::is_weekday])
            .or_else(|doubt| refuse!(WrongKind, "in row {row}, the expiry in chain {doubt}"))
    }
}
