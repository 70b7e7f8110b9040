//! Splits an export at its rows of headers, and picks the sections that list positions.

use super::expiry;
use super::layout::{Layout, Line};
use super::names::has_word;
use super::vocabulary::{Column, EVENT_TITLES, EVENTS, POSITION_SECTIONS};
use crate::Epoch;
use crate::error::refuse;
use crate::limits::MAX_EXPORT_ROWS;
use crate::sheet::cell::{Cell, Outcome, Range};
use crate::sheet::options::passed_on;
use crate::sheet::symbol::Held;
use crate::sheet::text::{Quoted, number, words};

#[derive(Default)]
pub struct Section<'a> {
    /// The text that stands alone over its headers.
    pub title: Option<&'a str>,
    headers: Line<'a>,
    pub layout: Layout,
    pub lines: Vec<Line<'a>>,
}

/// The sections that list positions. There is at least one.
pub fn of_positions<'a>(range: &Range<'a>) -> Outcome<Vec<Section<'a>>> {
    let (mut kept, mut transactions, mut uncounted) = (Vec::new(), None, None);
    for section in split(range)? {
        let (row, headers) = section.headers;
        if !section.layout.has_quantity() {
            uncounted = uncounted.or(section.uncounted_holding());
        } else if section.lists_transactions() {
            transactions = transactions.or(Some(row));
        } else if section.layout.tag.is_none() || section.is_tagged_as_positions() {
            if let Some(place) = section.layout.repeated_quantity() {
                let header = Quoted(&headers[place]);
                refuse!(WrongKind, "in row {row}, export has a second header {header}: select one table, or rename it");
            }
            section.check_one_day()?;
            kept.push(section);
        }
    }
    match (transactions, uncounted) {
        (Some(row), _) if kept.is_empty() => refuse!(
            WrongKind,
            "export is a list of transactions, under the headers in row {row}, and what came before them is not known: \
             download the positions instead"
        ),
        (_, Some(row)) if !kept.is_empty() => refuse!(
            WrongKind,
            "in row {row}, export has a holding under no header for its quantity: head that column Quantity, or leave \
             those rows out"
        ),
        _ if kept.is_empty() => {
            let first = range.cells.iter().find(|cell| !cell.is_blank());
            passed_on(first)?;
            let advice = if range.columns == 1 {
                "split the text into columns"
            } else {
                "select the headers too, or rename them"
            };
            refuse!(
                WrongKind,
                "export starts with {}, and has no row of headers with Quantity, and Symbol or Description: {advice}",
                Quoted(first.unwrap_or(&Cell::Blank))
            );
        }
        _ => Ok(kept),
    }
}

/// Every section. The first has no headers, and holds what comes before any.
fn split<'a>(range: &Range<'a>) -> Outcome<Vec<Section<'a>>> {
    let filled = (1..).zip(range.by_rows()).filter(|(_, cells)| !cells.iter().all(Cell::is_blank));
    let lines: Vec<Line> = filled.take(MAX_EXPORT_ROWS + 1).collect();
    if lines.len() > MAX_EXPORT_ROWS {
        refuse!(OutOfRange, "export has more than {MAX_EXPORT_ROWS} rows: give at most that many");
    }
    let (mut sections, mut last) = (Vec::new(), Section::default());
    for line @ (_, cells) in lines {
        let is_counted = last.layout.places(Column::Quantity).any(|place| number::of(&cells[place]).is_some());
        if let Some(layout) = (!is_counted).then(|| Layout::of(cells)).flatten() {
            let title = last.lines.last().and_then(|(_, above)| alone(above)?.trimmed());
            sections.push(std::mem::replace(&mut last, Section { title, headers: line, layout, lines: Vec::new() }));
        } else if last.layout.tag.is_none_or(|tag| cells[tag].trimmed().is_some_and(|tag| words::has("data", tag))) {
            last.lines.push(line);
        }
    }
    sections.push(last);
    sections.iter_mut().for_each(|section| section.layout.refine(section.headers.1, &section.lines));
    Ok(sections)
}

/// The only cell of a row that is filled.
pub fn alone<'a>(cells: &'a [Cell<'a>]) -> Option<&'a Cell<'a>> {
    let mut filled = cells.iter().filter(|cell| !cell.is_blank());
    filled.next().filter(|_| filled.next().is_none())
}

impl Section<'_> {
    fn cells(&self, column: Column) -> impl Iterator<Item = (usize, &Cell<'_>)> {
        let rows = || self.lines.iter().filter(|(_, cells)| alone(cells).is_none());
        let cells =
            self.layout.places(column).flat_map(move |place| rows().map(move |(row, cells)| (*row, &cells[place])));
        cells.filter(|(_, cell)| !cell.is_blank())
    }

    fn says(&self, column: Column, spellings: &str) -> bool {
        self.cells(column).any(|(_, cell)| cell.text().is_some_and(|text| words::has(spellings, text)))
    }

    fn is_tagged_as_positions(&self) -> bool {
        self.headers.1.iter().filter_map(Cell::trimmed).take(2).any(|name| words::has(POSITION_SECTIONS, name))
    }

    /// A date or a commission alone is no proof, since a list of open lots may have them.
    fn lists_transactions(&self) -> bool {
        use Column::*;
        let layout = &self.layout;
        let is_held = layout.has_any(&[Mark, Mid, Last, Value, Long, Short]) || self.says(Side, "long short l");
        let is_dealt = self.says(Side, "buy sell b bought sold bot sld");
        let is_titled = |title| has_word(EVENT_TITLES, title) && !has_word("positions holdings", title);
        // Interactive Brokers gives its positions some columns of a trade, and leaves them blank.
        self.cells(Event).next().is_some()
            || layout.has(Event) && !is_held
            || layout.has_any(&[Date, Traded]) && is_dealt
            || (layout.has(Traded) || layout.has(Date) && layout.has(Amount)) && !is_held
            || [Side, Type, Class, Level, Status].into_iter().any(|column| self.says(column, EVENTS))
            || self.title.is_some_and(is_titled) && !is_held
    }

    /// The lists of several days would count each holding several times.
    fn check_one_day(&self) -> Outcome<()> {
        let column = if self.layout.has(Column::AsOf) { Column::AsOf } else { Column::Date };
        if self.layout.places(column).count() != 1 {
            return Ok(());
        }
        let mut days = self.cells(column).filter(|(_, cell)| expiry::in_cell(cell, Epoch::default()).is_some());
        let Some((_, first)) = days.next() else { return Ok(()) };
        let Some((row, other)) = days.find(|(_, day)| *day != first) else { return Ok(()) };
        refuse!(
            WrongKind,
            "in row {row}, export has a second date, {}, as transactions do: give the positions of one day, or head the \
             dates of lots Open Date",
            Quoted(other)
        );
    }

    /// The row of what may be a holding, in a section whose quantities have a header that is not known.
    fn uncounted_holding(&self) -> Option<usize> {
        use Column::*;
        if self.layout.tag.is_some() || self.layout.is_dated() {
            return None;
        }
        let is_priced = self.layout.has_any(&[Strike, Mark, Last, Price]);
        let is_holding = |cells: &[Cell]| {
            is_priced || cells.iter().filter_map(Cell::trimmed).any(|text| Held::parse(text).is_some())
        };
        self.lines.iter().find(|(_, cells)| alone(cells).is_none() && is_holding(cells)).map(|(row, _)| *row)
    }
}
