//! The arguments `terms` and `dividends` of a book, either of which may be by underlying.

use super::cell::{Cell, Outcome, Range};
use super::dynamics;
use super::header;
use super::keys::{Key, VARIANCE_KEYS};
use super::lists::{self, Lists};
use super::percent::Percent;
use super::terms;
use super::text::order::DateColumn;
use super::text::{Quoted, date, marks, number, words};
use super::underlying::{Name, Naming};
use crate::calendar::{DATES, compact_serial};
use crate::error::refuse;
use crate::limits::{MAX_MARKET_ROWS, MAX_TERM_ROWS, MAX_YEARS};
use crate::{Epoch, Today};
use std::collections::{HashMap, HashSet};

/// The fields that a market may give.
#[rustfmt::skip]
const FIELDS: &[Key] = &[
    Key::Spot, Key::Rate, Key::Yield, Key::Vol, Key::Skew, Key::Kurt, Key::Model, Key::Horizon, Key::Days, Key::Alpha,
    Key::Measure, Key::Mean, Key::Steps, Key::Today, Key::Beta, Key::Sticky,
];
/// What a list of quotes calls the spot, where no column has one of its names.
const SPOTS: &str = "price last lastprice close mark underlyinglast";

/// One underlying's rows.
#[derive(Default)]
pub struct Part {
    pub fields: Vec<(Key, Cell<'static>)>,
    /// Its term table or its dividends, and the number in the whole range of each of their rows.
    cells: Vec<Cell<'static>>,
    numbers: Vec<usize>,
}

impl Part {
    fn range(&self) -> Range<'_> {
        Range { rows: self.numbers.len(), columns: self.cells.len() / self.numbers.len().max(1), cells: &self.cells }
    }

    fn push<'a>(&mut self, number: usize, cells: impl IntoIterator<Item = &'a Cell<'a>>) {
        self.numbers.push(number);
        self.cells.extend(cells.into_iter().map(Cell::owned));
    }
}

enum Split<'a> {
    /// It serves every trade.
    Shared(Range<'a>),
    ByName(HashMap<Name, Part>),
}

impl Split<'_> {
    fn part(&self, argument: &str, name: Option<&Name>) -> Outcome<Option<&Part>> {
        match (self, name) {
            (Self::Shared(_), _) => Ok(None),
            (Self::ByName(parts), Some(name)) => Ok(parts.get(name)),
            (Self::ByName(parts), None) if parts.len() <= 1 => Ok(parts.values().next()),
            (Self::ByName(parts), None) => refuse!(
                WrongKind,
                "underlying is blank, but {argument} is for {} of them: give trades a column underlying",
                parts.len()
            ),
        }
    }
}

pub struct Markets<'a> {
    terms: Split<'a>,
    dividends: Split<'a>,
    /// Whether `terms` is one underlying's term table. Saved ones have such columns as `Spot`, which were passed
    /// over, so the options outrank those.
    pub may_be_saved: bool,
}

impl<'a> Markets<'a> {
    /// `named` are the underlyings that the book names. Unless it `has_dynamics` or the table does, columns such as
    /// `Correlation` are the user's own.
    pub fn new(
        terms: Range<'a>,
        dividends: Range<'a>,
        named: &HashSet<Name>,
        has_dynamics: bool,
        epoch: Epoch,
    ) -> Outcome<Self> {
        let (terms, may_be_saved) = split_terms(terms, named, has_dynamics, epoch)?;
        Ok(Self { terms, dividends: split_dividends(dividends, epoch)?, may_be_saved })
    }

    pub fn has_table_of_markets(&self) -> bool {
        matches!(self.terms, Split::ByName(_))
    }

    pub fn of(&self, name: Option<&Name>) -> Outcome<Option<&Part>> {
        self.terms.part("terms", name)
    }

    pub fn lists(&self, name: Option<&Name>, today: Option<Today>) -> Outcome<Lists> {
        let shared = |split: &Split<'a>| if let Split::Shared(range) = split { *range } else { Range::default() };
        let mut lists = Lists::read(&shared(&self.dividends), [shared(&self.terms)], today)?;
        if let Some(part) = self.of(name)?.filter(|part| !part.cells.is_empty()) {
            lists.terms = terms::read_rows(&part.range(), &|row| part.numbers[row], today)?;
        }
        if let Some(part) = self.dividends.part("dividends", name)? {
            lists.dividends = lists::dividends_in_rows(&part.range(), &|row| part.numbers[row], today)?;
        }
        Ok(lists)
    }
}

/// A row and its number in the range.
type Row<'a> = (&'a [Cell<'a>], usize);

/// The rows from `first` on, but for blank ones and the `#N/A` that fills an array formula.
fn rows_from<'a>(argument: &str, range: &Range<'a>, first: usize) -> Outcome<Vec<Row<'a>>> {
    let is_empty = |cell: &Cell| cell.is_blank() || cell.may_be_padding();
    let rows = range.by_rows().zip(1..).skip(first).filter(|(cells, _)| !cells.iter().all(is_empty));
    let rows: Vec<Row> = rows.take(MAX_MARKET_ROWS + 1).collect();
    if rows.len() > MAX_MARKET_ROWS {
        refuse!(OutOfRange, "{argument} has more than {MAX_MARKET_ROWS} rows: give at most that many");
    }
    Ok(rows)
}

/// Settles the order of day and month by the whole column, since one underlying's dates may not show it.
fn date_settler<'a>(
    rows: &[Row<'a>],
    place: usize,
    epoch: Epoch,
) -> impl Fn(Row<'a>) -> Outcome<Vec<Cell<'a>>> + use<'a> {
    let dates = DateColumn::of(rows.iter().map(|(cells, _)| &cells[place]), epoch);
    move |(cells, number)| {
        let mut cells = cells.to_vec();
        if let Some(dates) = dates {
            cells[place] = dates.alone("the date", &cells[place]).map_err(|failure| failure.in_row(number))?;
        }
        Ok(cells)
    }
}

fn split_terms<'a>(
    range: Range<'a>,
    named: &HashSet<Name>,
    has_dynamics: bool,
    epoch: Epoch,
) -> Outcome<(Split<'a>, bool)> {
    let mut fields = Key::named(FIELDS);
    let naming =
        |cells: &[Cell]| cells.iter().zip(0..).filter_map(|(cell, place)| Some((Naming::of(cell)?, place))).min();
    let claim = |cells: &[Cell]| {
        let is_field = |cell: &&Cell| {
            header::named(&fields, cell).or(header::named(&[(SPOTS, Key::Spot)], cell)).is_some() || says(cell, "beta")
        };
        naming(cells).map(|_| cells.iter().filter(is_field).count())
    };
    let Some((header_row, headers)) = header::find_row(&range, claim) else { return Ok((Split::Shared(range), false)) };
    let time = terms::time_column(headers).filter(|_| headers.iter().any(terms::is_curve));
    // In a term table, a row such as `Underlying | SPX` is a title.
    if terms::time_column(headers).is_none() && (claim(headers) == Some(0) || terms::names_a_curve(&range)) {
        return Ok((Split::Shared(range), false));
    }
    let ((naming, place), rows) =
        (naming(headers).expect("it had a claim"), rows_from("terms", &range, header_row + 1)?);
    let names: HashSet<Name> = rows.iter().filter_map(|(cells, _)| naming.name_in(&cells[place])).collect();
    // One curve may list the tickers of its own instruments, or the future behind each expiry.
    let is_one_curve = |time: usize| match names.len() {
        _ if !names.is_disjoint(named) => false,
        1 => !named.is_empty(),
        _ => {
            rows.len() <= MAX_TERM_ROWS
                && (0..rows.len()).all(|at| rows[..at].iter().all(|it| it.0[time] != rows[at].0[time]))
        }
    };
    if time.is_some_and(is_one_curve) || time.is_some() && names.is_empty() {
        return Ok((Split::Shared(range), false));
    }
    let only = names.iter().next().filter(|_| time.is_some() && names.len() == 1);
    let is_dynamics = |at: usize| dynamics::is_column(&headers[at], rows.iter().map(|(cells, _)| &cells[at]));
    let has_column = (0..headers.len()).any(is_dynamics);
    fields.extend(Key::named(&[Key::Dynamics]).into_iter().filter(|_| has_column));
    fields.extend(Key::named(&VARIANCE_KEYS).into_iter().filter(|_| has_column || has_dynamics));
    fields.retain(|(_, key)| match key {
        Key::Days | Key::Today => time.is_none(),
        _ => only.is_none() || matches!(key, Key::Spot | Key::Beta),
    });
    let table =
        Table { headers, header_number: header_row + 1, time, keys: keys_of(headers, &fields, only.is_none())? };
    let mut groups: HashMap<Name, Vec<(Vec<Cell>, usize)>> = HashMap::new();
    let settled = date_settler(&rows, time.unwrap_or(place), epoch);
    for &row @ (cells, number) in &rows {
        match only.cloned().or_else(|| naming.name_in(&cells[place])) {
            Some(name) => groups.entry(name).or_default().push((settled(row)?, number)),
            None if cells.iter().all(|cell| number::of(cell).is_none()) => {}
            None => refuse!(
                WrongKind,
                "in row {number} of terms, underlying is {}: name the underlying in every row",
                Quoted(&cells[place])
            ),
        }
    }
    let mut groups: Vec<_> = groups.into_iter().collect();
    // So that of two faults, it is always the same that is reported.
    groups.sort_by_key(|(_, rows)| rows[0].1);
    let percents = table.percents(&rows);
    let parts =
        groups.into_iter().map(|(name, rows)| Ok((name.clone(), table.part(&name, &rows, &percents, only.is_some())?)));
    Ok((Split::ByName(parts.collect::<Outcome<_>>()?), only.is_some()))
}

fn says(header: &Cell, keywords: &str) -> bool {
    header.text().is_some_and(|text| header::has(&header::words_in(text), keywords))
}

/// The field of each column. With `is_strict`, a header that only looks as if it were read is an error.
fn keys_of(headers: &[Cell], fields: &words::Words<Key>, is_strict: bool) -> Outcome<Vec<Option<Key>>> {
    let is_own = |cell: &Cell| Naming::of(cell).is_none() && terms::time_column(std::slice::from_ref(cell)).is_none();
    let key = |cell: &Cell| match header::in_percent(fields, cell).filter(|key| key.may_be_in_percent()) {
        Some(key) => Ok(Some(key)),
        None if !is_strict || !is_own(cell) => Ok(header::named(fields, cell)),
        None if says(cell, "beta") => Ok(Some(Key::Beta)),
        None => match terms::check_no_dividends(cell).and_then(|()| header::read("terms", fields, cell))? {
            None if says(cell, "yield yld div dividend*") => refuse!(
                WrongKind,
                "terms has the header {}, which may mean yield: if it does, write yield, and if not, rename it",
                Quoted(cell)
            ),
            key => Ok(key),
        },
    };
    let mut keys = headers.iter().map(key).collect::<Outcome<Vec<_>>>()?;
    let ranked = SPOTS.split(' ').filter(|_| is_strict && !keys.contains(&Some(Key::Spot)));
    let is_headed = |spelling| headers.iter().position(|cell| header::named(&[(spelling, ())], cell).is_some());
    if let Some(place) = ranked.filter_map(is_headed).next() {
        keys[place] = Some(Key::Spot);
    }
    if let Some(place) =
        (0..keys.len()).find(|&place| is_strict && keys[place].is_some() && keys[..place].contains(&keys[place]))
    {
        refuse!(
            WrongKind,
            "terms has a second header for one field, {}: keep one, or rename it",
            Quoted(&headers[place])
        );
    }
    Ok(keys)
}

/// The columns of a table of markets.
struct Table<'a> {
    headers: &'a [Cell<'a>],
    header_number: usize,
    time: Option<usize>,
    keys: Vec<Option<Key>>,
}

impl<'a> Table<'a> {
    fn percents(&self, rows: &[Row<'a>]) -> Vec<Option<Percent<'a>>> {
        let percent = |(place, (header, key)): (usize, (&'a Cell<'a>, &Option<Key>))| {
            let key = header::in_percent(&Key::named(&[(*key)?]), header)?;
            Some(Percent::new(header, key == Key::Vol, rows.iter().map(|(cells, _)| &cells[place])))
        };
        self.headers.iter().zip(&self.keys).enumerate().map(percent).collect()
    }

    /// With `may_be_saved`, a field that differs from row to row is passed over.
    fn part(
        &self,
        name: &Name,
        rows: &[(Vec<Cell>, usize)],
        percents: &[Option<Percent>],
        may_be_saved: bool,
    ) -> Outcome<Part> {
        let is_filled = |cell: &Cell| !cell.is_blank() && !marks::is_no_value(cell);
        let filled = |place: usize| rows.iter().filter(move |(cells, _)| is_filled(&cells[place]));
        let time = self.time.filter(|&time| filled(time).next().is_some());
        let is_curve = |place: usize| time.is_some() && terms::is_curve(&self.headers[place]);
        let mut part = Part::default();
        for (place, key) in self.keys.iter().enumerate().filter_map(|(place, key)| Some((place, (*key)?))) {
            let Some((first, number)) = filled(place).next().filter(|_| !is_curve(place)) else { continue };
            match filled(place).find(|(cells, _)| cells[place] != first[place]) {
                Some(_) if may_be_saved => {}
                Some((other, later)) => refuse!(
                    WrongKind,
                    "in rows {number} and {later} of terms, {} is {} and {} for {name}: give it one, or for a curve of \
                     rate, yield, vol, skew or kurt add a column of times",
                    key.name(),
                    Quoted(&first[place]),
                    Quoted(&other[place])
                ),
                None => {
                    let cell = percents[place]
                        .as_ref()
                        .map_or(Ok(first[place].clone()), |it| it.alone(key.name(), &first[place]));
                    part.fields
                        .push((key, cell.map_err(|failure| failure.in_row(format!("{number} of terms")))?.owned()));
                }
            }
        }
        let curves = (0..self.headers.len()).filter(|&place| is_curve(place) && filled(place).next().is_some());
        let places: Vec<usize> = time.into_iter().chain(curves).collect();
        if may_be_saved || places.len() > 1 {
            let places = if may_be_saved { (0..self.headers.len()).collect() } else { places };
            part.push(self.header_number, places.iter().map(|&place| &self.headers[place]));
            rows.iter().for_each(|(cells, number)| part.push(*number, places.iter().map(|&place| &cells[place])));
        }
        Ok(part)
    }
}

fn split_dividends(range: Range<'_>, epoch: Epoch) -> Outcome<Split<'_>> {
    if range.columns != 3 {
        return Ok(Split::Shared(range));
    }
    let mut rows = rows_from("dividends", &range, 0)?;
    let headings = rows.first().copied().filter(|(cells, _)| cells[1..].iter().all(lists::is_heading));
    rows.drain(..usize::from(headings.is_some()));
    let is_reversed = headings.is_some_and(|(cells, _)| lists::is_reversed(&cells[1..]));
    let (settled, mut parts) = (date_settler(&rows, 1 + usize::from(is_reversed), epoch), HashMap::<Name, Part>::new());
    for &row @ (cells, number) in &rows {
        let is_time = |it: f64| it <= MAX_YEARS || DATES.contains(&it) || compact_serial(it).is_some();
        let is_time = number::of(&cells[0]).is_some_and(is_time) || cells[0].text().and_then(date::parse).is_some();
        let Some(name) = Naming::Underlying.name_in(&cells[0]).filter(|_| !is_time) else {
            refuse!(
                WrongKind,
                "in row {number}, dividends has 3 columns and starts with {}: give the underlying, the time and the \
                 amount, or only the last two",
                Quoted(&cells[0])
            );
        };
        let part = parts.entry(name).or_default();
        if let Some((cells, number)) = headings.filter(|_| part.cells.is_empty()) {
            part.push(number, &cells[1..]);
        }
        part.push(number, &settled(row)?[1..]);
    }
    Ok(Split::ByName(parts))
}
