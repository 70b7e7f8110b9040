//! A term table as people keep it: a header row, then rows in any order, among titles and blanks.

use super::cell::{Cell, Outcome, Range};
use super::header::{self, Header, Meaning};
use super::keys::Key;
use super::percent::Percent;
use super::text::order::{DateColumn, with_settled};
use super::text::words::{self, Words};
use super::text::{Quoted, date, number, time};
use crate::calendar::DATES;
use crate::error::refuse;
use crate::limits::{MAX_TERM_COLUMNS, MAX_TERM_ROWS};
use crate::{Column, TermTable, Today};
use std::fmt::Display;

/// The names of the time, with their rank. A table that has none of them may have a shared synonym, such as `TTM`.
const TIMES: &Words<usize> = &[
    ("years t", 0),
    ("expiry maturity expiration expirydate expirationdate maturitydate", 1),
    ("date", 2),
    ("tenor term time", TENOR),
];
const TENOR: usize = 3;
const COLUMNS: &Words<Column> = &[
    (Key::Rate.spellings(), Column::Rate),
    (Key::Yield.spellings(), Column::Yield),
    (Key::Vol.spellings(), Column::Vol),
    ("vol atmvol", Column::Vol),
    (Key::Skew.spellings(), Column::Skew),
    (Key::Kurt.spellings(), Column::Kurt),
    ("diffusion", Column::Diffusion),
    ("eventup", Column::EventUp),
    ("eventdown", Column::EventDown),
];

/// The column of times.
#[derive(Clone, Copy)]
enum Time {
    Named { column: usize, is_tenor: bool },
    Synonym(Header),
}

impl Time {
    fn among(headers: &[Cell]) -> Option<Self> {
        let named = headers.iter().zip(0..).filter_map(|(cell, column)| Some((header::named(TIMES, cell)?, column)));
        let named = named.min().map(|(rank, column)| Self::Named { column, is_tenor: rank == TENOR });
        named.or_else(|| Header::best(headers, Meaning::is_time).map(Self::Synonym))
    }

    /// Whether a header is of a time. Beside a named time, a synonym is a column of the user's own.
    fn is_time(self, cell: &Cell) -> bool {
        let is_synonym = || Header::shared(0, cell).is_some_and(|header| header.meaning.is_time());
        header::named(TIMES, cell).is_some() || matches!(self, Self::Synonym(_)) && is_synonym()
    }

    fn column(self) -> usize {
        let (Self::Named { column, .. } | Self::Synonym(Header { column, .. })) = self;
        column
    }

    fn years(self, headers: &[Cell], cells: &[Cell], read: impl Fn(&Cell) -> Outcome<f64>) -> Outcome<f64> {
        let (cell, is_tenor) = match self {
            Self::Named { column, is_tenor } => (&cells[column], is_tenor),
            Self::Synonym(header) => (&header.value(headers, cells), false),
        };
        match (time::tenor(cell), number::of(cell)) {
            (Some(years), _) => Ok(years),
            (_, Some(count)) if is_tenor && count > 2.0 && count.fract() == 0.0 => refuse!(
                WrongKind,
                "the tenor is {count}, which could be months or years: write {count}M or {count}Y, or head the column years"
            ),
            _ => read(cell),
        }
    }
}

/// The column that a header names in percent.
fn in_percent(cell: &Cell) -> Option<Column> {
    header::in_percent(COLUMNS, cell).filter(|column| !matches!(column, Column::Skew | Column::Kurt))
}

fn named(cell: &Cell) -> Option<Column> {
    header::named(COLUMNS, cell).or_else(|| in_percent(cell))
}

/// The index of the header's row, its cells and its column of times, if the range is a term table.
fn find_header<'a>(range: &Range<'a>) -> Option<(usize, &'a [Cell<'a>], Time)> {
    // A title such as "Date:" beside a date is no header, if a row below has better claim.
    let (row, headers) = header::find_row(range, |cells| {
        let time = Time::among(cells).filter(|_| cells.iter().filter(|cell| !cell.is_blank()).count() > 1)?;
        Some((cells.iter().any(|cell| named(cell).is_some()), matches!(time, Time::Named { .. })))
    })?;
    Some((row, headers, Time::among(headers)?))
}

/// Whether a range in the place of a number is a term table, and not numbers to broadcast.
pub fn is_table(range: &Range) -> bool {
    range.columns > 1 && range.rows > 1 && (find_header(range).is_some() || check_not_across(range).is_err())
}

/// A curve of interest rates is often headed Yield, and then nothing gives the rate.
pub fn check_gives_rate<'a>(as_rate: &Range, mut tables: impl Iterator<Item = Range<'a>>) -> Outcome<()> {
    let has = |range: &Range, column| {
        find_header(range).is_some_and(|(_, headers, _)| headers.iter().any(|cell| named(cell) == Some(column)))
    };
    let lacks_rate = has(as_rate, Column::Yield) && !tables.any(|range| has(&range, Column::Rate));
    if lacks_rate { refuse_yield_for_rate() } else { Ok(()) }
}

pub fn refuse_yield_for_rate<T>() -> Outcome<T> {
    refuse!(
        WrongKind,
        "rate is blank, and the term table has no column rate, since its yield means the dividend yield: if that \
         column holds interest rates head it rate, and if not enter a rate or add that column"
    )
}

pub fn time_column(headers: &[Cell]) -> Option<usize> {
    Time::among(headers).map(Time::column)
}

/// Whether a range has the headers of a term table, and not just a ticker such as T beside a number.
pub fn names_a_curve(range: &Range) -> bool {
    find_header(range).is_some_and(|(_, headers, _)| headers.iter().any(|cell| named(cell).is_some()))
}

/// Whether a header is that of a curve.
pub fn is_curve(cell: &Cell) -> bool {
    named(cell).is_some() || number::of(cell).is_some()
}

/// The fields that a column gives. A law of jumps is known by the first.
pub fn keys_of(column: Column) -> &'static [Key] {
    match column {
        Column::Rate => &[Key::Rate],
        Column::Yield => &[Key::Yield],
        Column::Vol => &[Key::Vol],
        Column::Skew => &[Key::Skew],
        Column::Kurt => &[Key::Kurt],
        Column::Diffusion | Column::Jump(_) => &[Key::Vol, Key::Skew, Key::Kurt],
        Column::EventUp | Column::EventDown => &[],
    }
}

/// The table, or with events in rows of their own two tables.
pub fn read(range: &Range, today: Option<Today>) -> Outcome<Vec<TermTable>> {
    read_rows(range, &|index| index + 1, today).or_else(|failure| check_not_across(range).and(Err(failure)))
}

/// `number` gives what messages call the row at an index.
pub fn read_rows(range: &Range, number: &dyn Fn(usize) -> usize, today: Option<Today>) -> Outcome<Vec<TermTable>> {
    let Some((header_row, headers, time)) = find_header(range) else {
        refuse!(
            WrongKind,
            "terms has no header row: head its columns with years or date, and any of rate, yield, vol, skew and kurt"
        );
    };
    check_one_time(headers, time)?;
    let rows: Vec<Row> = range
        .by_rows()
        .zip((0..range.unpadded_rows()).map(number))
        .skip(header_row + 1)
        .filter(|(cells, _)| !cells.iter().all(is_words))
        .take(MAX_TERM_ROWS + 1)
        .collect();
    let width = headers.iter().filter(|cell| !cell.is_blank() && !cell.may_be_padding()).count();
    if rows.len() > MAX_TERM_ROWS || width > MAX_TERM_COLUMNS {
        refuse!(
            OutOfRange,
            "the term table has more than {MAX_TERM_ROWS} rows or {MAX_TERM_COLUMNS} columns: give at most that many"
        );
    }
    let dates = time::dates_among(rows.iter().map(|(cells, _)| &cells[time.column()]), today);
    let columns = Columns { headers, time, dates, today };
    let is_of_event = |place: usize| named(&headers[place]).is_some_and(Column::is_of_event);
    let is_event_alone = |(cells, _): &&Row| {
        let mut filled = (0..cells.len()).filter(|&place| is_curve(&headers[place]) && !cells[place].is_blank());
        filled.next().is_some_and(is_of_event) && filled.all(is_of_event)
    };
    let (alone, of_curves): (Vec<Row>, Vec<Row>) = rows.iter().partition(is_event_alone);
    match (alone.is_empty(), of_curves.is_empty()) {
        (true, _) => Ok(vec![columns.table(&rows, &|_| true)?]),
        (_, true) => Ok(vec![columns.table(&rows, &is_of_event)?]),
        _ => {
            let has_event = |(cells, _): &Row| (0..cells.len()).any(|at| is_of_event(at) && !cells[at].is_unset());
            let events: Vec<Row> = rows.iter().copied().filter(has_event).collect();
            let events = (!events.is_empty()).then(|| columns.table(&events, &is_of_event));
            [columns.table(&of_curves, &|place| !is_of_event(place))].into_iter().chain(events).collect()
        }
    }
}

/// The cells of a row, and what messages call it.
type Row<'a> = (&'a [Cell<'a>], usize);

/// How the rows under a header are read.
struct Columns<'a> {
    headers: &'a [Cell<'a>],
    time: Time,
    dates: Option<DateColumn>,
    today: Option<Today>,
}

impl Columns<'_> {
    /// The table of these rows, and of the columns whose places are wanted.
    fn table(&self, rows: &[Row], is_wanted: &dyn Fn(usize) -> bool) -> Outcome<TermTable> {
        let &Self { headers, time, dates, today } = self;
        let column_of = |name: &dyn Display, read: &dyn Fn(&[Cell]) -> Outcome<f64>| -> Outcome<Vec<f64>> {
            let place = |row| format!("{row}, column {name} of the term table");
            rows.iter().map(|(cells, row)| read(cells).map_err(|failure| failure.in_row(place(row)))).collect()
        };
        let ahead = |cell: &Cell| with_settled(dates, "years", cell, |name, cell| time::read_ahead(name, cell, today));
        let years = column_of(&"years", &|cells| time.years(headers, cells, ahead))?;
        let value = |column: Column, cell: &Cell| match column.is_of_event() && cell.is_blank() {
            true => Ok(0.0),
            false => number::read("the value", cell),
        };
        let mut columns = Vec::new();
        for (place, cell) in headers.iter().enumerate().filter(|(at, cell)| is_wanted(*at) && !time.is_time(cell)) {
            let has_number = |(cells, _): &&Row| matches!(cells[place], Cell::Number(_));
            if let Some(column) = header::percent_among(COLUMNS, cell, headers).filter(|_| in_percent(cell).is_some()) {
                let percent = Percent::new(cell, column == Column::Vol, rows.iter().map(|(cells, _)| &cells[place]));
                let read = |cells: &[Cell]| value(column, &percent.alone("the value", &cells[place])?);
                columns.push((column, column_of(&column, &read)?));
            } else if let Some(column) = column_headed(cell)? {
                columns.push((column, column_of(&column, &|cells| value(column, &cells[place]))?));
            } else if let (None, Some((cells, row))) = (cell.trimmed(), rows.iter().find(has_number)) {
                refuse!(
                    WrongKind,
                    "in row {row}, column {} of the term table, {} stands under no header: name the column, or leave it out",
                    place + 1,
                    Quoted(&cells[place])
                );
            }
        }
        check_no_grid_of_vols(&columns)?;
        Ok(TermTable::numbered(&years, &columns, &rows.iter().map(|(_, row)| *row).collect::<Vec<_>>())?)
    }
}

pub fn check_no_dividends(header: &Cell) -> Outcome<()> {
    if header.text().is_some_and(|text| words::has("dividend dividends div", text)) {
        refuse!(WrongKind, "the term table has the header {}: write yield, or give cash in dividends", Quoted(header));
    }
    Ok(())
}

fn column_headed(cell: &Cell) -> Outcome<Option<Column>> {
    check_no_dividends(cell)?;
    if matches!(cell, Cell::Number(_)) || cell.text().is_some_and(number::is_meant) {
        return Ok(Some(Column::Jump(number::read("a header of the term table", cell)?)));
    }
    header::read("the term table", COLUMNS, cell)
}

/// Whether a cell is blank, or text that is no number and no time, as in a note.
fn is_words(cell: &Cell) -> bool {
    let is_value = |text: &str| number::is_meant(text) || date::parse(text).is_some();
    cell.is_blank() || matches!(cell, Cell::Text(text) if !is_value(text) && time::tenor(cell).is_none())
}

/// Refuses a curve that lies on its side: a row of times, perhaps after a label, with no time under the first of them.
fn check_not_across(range: &Range) -> Outcome<()> {
    let is_label = |cell: &Cell| !cell.is_blank() && is_words(cell);
    let is_time = |cell: &Cell| match number::of(cell) {
        Some(number) => DATES.contains(&number),
        None => time::tenor(cell).is_some() || cell.text().and_then(date::parse).is_some(),
    };
    let is_times = |cells: &[Cell], below: &[Cell]| {
        let start = cells.iter().position(|cell| !is_words(cell))?;
        let (times, label) = (|| cells[start..].iter().filter(|cell| !cell.is_blank()), start.checked_sub(1));
        // Numbers after `years` are sizes of jump, unless the name of a curve stands under it.
        let is_labelled = label.is_some_and(|at| Time::among(&cells[at..=at]).is_some() && is_label(&below[at]));
        let are_times = times().all(|cell| is_time(cell) || is_labelled && number::of(cell).is_some());
        (are_times && times().count() > 1 && !is_words(&below[start]) && !is_time(&below[start])).then_some(start)
    };
    let pairs = range.by_rows().zip(range.by_rows().skip(1)).take(header::MOST_TITLES);
    let mut pairs = pairs.take_while(|(cells, _)| cells.iter().all(|cell| named(cell).is_none()));
    match pairs.find_map(|(cells, below)| Some(&cells[is_times(cells, below)?])) {
        Some(first) => refuse!(
            WrongKind,
            "the term table has its times across a row, from {}: put them down a column headed tenor, years or date, \
             beside a column such as rate or vol, as TRANSPOSE does",
            Quoted(first)
        ),
        None => Ok(()),
    }
}

/// Two curves side by side each have times of their own, and a table has one set.
fn check_one_time(headers: &[Cell], time: Time) -> Outcome<()> {
    let known = headers.iter().filter(|cell| time.is_time(cell) || named(cell).is_some());
    let mut is_time: Vec<bool> = known.map(|cell| time.is_time(cell)).collect();
    is_time.dedup();
    if is_time.len() > 3 {
        refuse!(
            WrongKind,
            "the term table has a second column of times among its values: put every curve on the same times, or in \
             a pricing function give one table as rate and one as vol"
        );
    }
    Ok(())
}

/// Implied vols by moneyness also have numbers for headers. Unlike intensities, they are all of one size.
fn check_no_grid_of_vols(columns: &[(Column, Vec<f64>)]) -> Outcome<()> {
    // Rules of thumb. A table of jumps that they catch can say what it is, with a column diffusion.
    const LEAST_STRIKES: usize = 3;
    const WIDEST_RATIO: f64 = 4.0;
    const USUAL_VOLS: std::ops::Range<f64> = 0.03..2.0;
    let jumps = || columns.iter().filter(|(column, _)| matches!(column, Column::Jump(_)));
    let values = || jumps().flat_map(|(_, values)| values.iter().copied());
    let least = values().fold(f64::INFINITY, f64::min);
    if jumps().count() >= LEAST_STRIKES
        && columns.iter().all(|(column, _)| *column != Column::Diffusion)
        && values().all(|value| USUAL_VOLS.contains(&value) && value < WIDEST_RATIO * least)
    {
        refuse!(
            WrongKind,
            "the term table looks like implied vols by strike, but numbers as headers mean sizes of jump: fit them \
             with SURFACE and data=vols, or if these are jumps add a column diffusion"
        );
    }
    Ok(())
}
