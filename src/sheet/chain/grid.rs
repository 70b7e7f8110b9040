//! A grid of implied volatilities, with expiries or tenors one way and strikes or shares of the spot the other.

use super::expiry::When;
use super::vols::{self, Levels};
use super::{Entry, Reader};
use crate::calendar::DATES;
use crate::error::refuse;
use crate::sheet::cell::{Cell, Outcome, Range};
use crate::sheet::header::{self, Header, Meaning, has, words_in};
use crate::sheet::text::{Quoted, has_digit, number, time, words};

/// Each cell with its row in the range, counted from 1.
type Line<'a> = Vec<(&'a Cell<'a>, usize)>;

/// One way to read a grid: a line of levels, and a line for each expiry that starts with its time.
struct Reading<'a> {
    lines: Vec<Line<'a>>,
    /// What the corner calls the times and the levels.
    names: [&'a str; 2],
}

impl<'a> Reader<'a> {
    /// Takes the quotes of a range that is such a grid, and says whether it was.
    pub(super) fn take_grid(&mut self, range: &Range<'a>) -> Outcome<bool> {
        let is_label =
            |cell: &Cell| is_at_the_money(cell) || cell.text().is_some_and(has_digit) || number::of(cell).is_some();
        // A title may have a figure after each of its words.
        let is_top = |cells: &[Cell]| {
            let mut filled = cells.iter().filter(|cell| !cell.is_blank()).rev();
            filled.next().is_some_and(is_label) && filled.next().is_some_and(is_label)
        };
        let is_line = |cells: &[Cell]| cells.iter().filter(|cell| is_label(cell)).count() > 1;
        let rows = range.by_rows().zip(1..).skip_while(|(cells, _)| !is_top(cells));
        let rows: Vec<(&[Cell], usize)> = rows.filter(|(cells, _)| is_line(cells)).collect();
        let [(top, first_row), _, ..] = rows[..] else { return Ok(false) };
        let is_used = |&column: &usize| rows.iter().any(|(cells, _)| !cells[column].is_blank());
        let columns: Vec<usize> = (0..range.columns).filter(is_used).collect();
        let sides = rows.iter().map(|(cells, _)| &cells[columns[0]]);
        vols::check_not_by_delta(
            range.by_rows().take(first_row.min(header::MOST_TITLES)).flatten().chain(top).chain(sides),
        )?;

        // In a corner such as `Expiry \\ Strike`, the first names what goes down.
        let corner = top[columns[0]].trimmed().unwrap_or("");
        let (down, across) = corner.split_once(['\\', '/']).unwrap_or((corner, ""));
        let line = |&(cells, row): &(&'a [Cell<'a>], usize)| columns.iter().map(|&at| (&cells[at], row)).collect();
        let lines: Vec<Line> = rows.iter().map(line).collect();
        let turned = (0..columns.len()).map(|at| lines.iter().map(|line| line[at]).collect()).collect();
        let mut found = Vec::new();
        for reading in [Reading { lines, names: [down, across] }, Reading { lines: turned, names: [across, down] }] {
            found.extend(self.entries_of(&reading)?.map(|entries| (reading.is_named(), entries)));
        }
        if found.len() > 1 {
            found.retain(|(is_named, _)| *is_named);
        }
        let [(_, entries)] = &mut found[..] else {
            refuse!(
                WrongKind,
                "in row {first_row}, chain is a grid, but it is not clear which way its expiries run: write them as dates \
                 or as 3M and 1Y, with strikes or percentages about the spot the other way"
            );
        };
        self.entries = std::mem::take(entries);
        Ok(true)
    }

    /// `None` unless the first cell of each line is a time, and the levels lie about the spot.
    fn entries_of(&self, reading @ Reading { lines, .. }: &Reading<'a>) -> Outcome<Option<Vec<Entry<'a>>>> {
        let (top, epoch) = (&lines[0], self.settings.dates.epoch);
        let means = |cell: &Cell, meaning| Header::in_chain(0, cell).is_some_and(|header| header.meaning == meaning);
        let forward = top.iter().position(|(cell, _)| means(cell, Meaning::Forward));
        let level = |cell: &Cell| number::in_file(cell, self.has_decimal_commas).filter(|level| *level > 0.0);
        let places: Vec<usize> =
            (1..top.len()).filter(|&at| level(top[at].0).is_some() || is_at_the_money(top[at].0)).collect();
        let levels: Vec<f64> = places.iter().filter_map(|&at| level(top[at].0)).collect();
        let header = reading.time_header();
        let when = |cell: &Cell| When::under(&header, cell, epoch).filter(|_| !has_percent_sign(cell));
        let times: Option<Vec<When>> = lines[1..].iter().map(|line| when(line[0].0)).collect();
        let is_soon = |when: &When| matches!(when, When::Years(_)) || when.days().any(|day| DATES.contains(&day));
        let Some(times) = times.filter(|times| times.iter().all(is_soon)) else { return Ok(None) };
        if levels.is_empty() {
            // Deltas written as 10D and 25D pass for tenors.
            let is_tenor = |(cell, _): &(&Cell, usize)| time::tenor(cell).is_some();
            let has_money = top.iter().any(|(cell, _)| is_at_the_money(cell));
            return if has_money && top.iter().any(is_tenor) { Ok(vols::refuse_deltas()?) } else { Ok(None) };
        }
        let first_forward = forward.and_then(|at| number::of(lines[1][at].0));
        let said = reading.levels(&places);
        let Some(spot) = self.settings.spot.or(first_forward.filter(|_| said != Levels::Shares)) else {
            refuse!(
                WrongKind,
                "spot is missing, and a grid of volatilities needs it: give the price of the underlying"
            );
        };
        let Some(scale) = vols::strike_scale(&levels, said, spot)? else { return Ok(None) };
        reading.check_unit(&header)?;
        let mut entries = Vec::new();
        for (line, when) in lines[1..].iter().zip(times) {
            let amount = |name: &str, at: usize| self.amount(name, line[at].0).map_err(|it| it.in_row(line[at].1));
            let forward = forward.map(|at| amount("the forward", at)).transpose()?.filter(|forward| *forward > 0.0);
            for &at in places.iter().filter(|&&at| !line[at].0.is_blank()) {
                let (strike, price) =
                    (level(top[at].0).map_or(spot, |level| scale * level), amount("the volatility", at));
                entries.push(Entry { forward, price, ..Entry::lone(line[at].1, strike, when) });
            }
        }
        Ok(Some(entries))
    }
}

fn is_at_the_money(cell: &Cell) -> bool {
    cell.text().is_some_and(|text| words::has("atm", text))
}

fn has_percent_sign(cell: &Cell) -> bool {
    cell.text().is_some_and(|text| text.contains('%'))
}

impl Reading<'_> {
    /// What either name in the corner says of the times, since one alone may stand over them or beside them.
    fn time_header(&self) -> Header {
        let named = self.names.iter().find_map(|name| named_time(name));
        named.or(named_time("expiry")).expect("that is a synonym")
    }

    fn is_named(&self) -> bool {
        named_time(self.names[0]).is_some() || says(self.names[1], "strike* k moneyness")
    }

    fn levels(&self, places: &[usize]) -> Levels {
        let has_percent = places.iter().any(|&at| has_percent_sign(self.lines[0][at].0));
        match () {
            _ if has_percent || self.names.iter().any(|it| it.contains('%') || says(it, "moneyness percent*")) => {
                Levels::Shares
            }
            _ if self.names.iter().any(|name| says(name, "strike*")) => Levels::Strikes,
            _ => Levels::Unknown,
        }
    }

    /// Refuses counts that could be days, months or years.
    fn check_unit(&self, header: &Header) -> Outcome<()> {
        const MOST_IN_YEARS: f64 = 2.0;
        let counts = || self.lines[1..].iter().filter_map(|line| Some((number::of(line[0].0)?, line[0].0)));
        let is_stated = header.unit != time::Unit::YEAR || self.names.iter().any(|name| says(name, "year* yr* y"));
        let is_whole = counts().all(|(count, _)| count.fract() == 0.0);
        let is_doubtful = |count: f64| !header.has_known_unit || !is_stated && is_whole && count > MOST_IN_YEARS;
        if let Some((_, cell)) = counts().find(|(count, _)| *count < DATES.start && is_doubtful(*count)) {
            refuse!(
                WrongKind,
                "an expiry in chain is {}, whose unit is not known: write it as 30D, 3M or 3Y, or put Days, Months or Years \
                 in the corner",
                Quoted(cell)
            );
        }
        Ok(())
    }
}

fn named_time(name: &str) -> Option<Header> {
    Header::in_chain(0, &Cell::Text(name.into())).filter(|header| header.meaning.is_time())
}

fn says(name: &str, keywords: &str) -> bool {
    has(&words_in(name), keywords)
}
