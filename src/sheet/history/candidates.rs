//! Which line of a history holds its values.

use super::line::{Kind, Line, MOST_TITLES};
use crate::error::refuse;
use crate::estimation::Data;
use crate::sheet::cell::{Cell, Outcome};
use crate::sheet::header::{Series, words_in};
use crate::sheet::text::Quoted;

/// The lines among which the values are.
pub struct Candidates<'a> {
    dates: Option<Line<'a>>,
    others: Vec<Line<'a>>,
    /// The places at which headers may stand.
    heading: Vec<usize>,
}

/// The values, and the place of their header.
type Choice<'a> = (Line<'a>, Option<usize>);

impl<'a> Candidates<'a> {
    pub fn new(dates: Option<Line<'a>>, others: Vec<Line<'a>>) -> Self {
        let is_data = |&place: &usize| {
            dates.is_none_or(|dates| dates.kind(place).is_data())
                && others.iter().any(|line| line.kind(place) == Kind::Number)
        };
        let has_label = |&place: &usize| others.iter().any(|line| line.label(place).is_some());
        // Up to two rows of titles may look like data.
        let length = others.first().map_or(0, |line| line.length);
        let end = (0..length).filter(is_data).take(3).last().unwrap_or(length);
        let first = (0..end).find(is_data).unwrap_or(end);
        let is_dated = |place: usize| place > first && dates.is_some_and(|dates| dates.kind(place).is_data());
        let heading = (0..end)
            .filter(|place| has_label(place) && !is_data(place) && !is_dated(*place))
            .take(MOST_TITLES)
            .collect();
        Self { dates, others, heading }
    }

    /// The lines that hold more than a title's stray number.
    fn series(&self) -> Vec<Line<'a>> {
        let most = self.others.iter().map(|line| line.count(Kind::Number)).max().unwrap_or(0);
        self.others.iter().copied().filter(|line| 10 * line.count(Kind::Number) > most).collect()
    }

    /// The best price by its header, or the only series.
    pub fn usual(&self, data: Data) -> Outcome<Choice<'a>> {
        let is_wanted =
            |header: Series| if data == Data::Returns { header == Series::Return } else { header >= Series::Value };
        let series = self.series();
        let labelled = |place: usize| series.iter().filter(|line| line.label(place).is_some()).count();
        let mut headed: Vec<(Line, usize, Series)> = Vec::new();
        for &line in &self.others {
            // Unlike a title, a row of headers has a word for most series.
            let is_header = |&(place, header): &(usize, Series)| {
                is_wanted(header) && self.heading.contains(&place) && 2 * labelled(place) > series.len()
            };
            headed.extend(line.headers().filter(is_header).last().map(|(place, header)| (line, place, header)));
        }
        let row = headed.iter().map(|&(_, place, _)| place).max();
        headed.retain(|&(_, place, _)| Some(place) == row);
        // An adjusted close that is mostly missing gives way to the close.
        let most = headed.iter().map(|(line, ..)| line.count(Kind::Number)).max().unwrap_or(0);
        headed.retain(|(line, ..)| 2 * line.count(Kind::Number) >= most);
        let best = headed.iter().map(|&(.., header)| header).max();
        headed.retain(|&(.., header)| Some(header) == best);
        match (&headed[..], &series[..]) {
            (&[(line, place, _)], _) => Ok((line, Some(place))),
            (&[(one, place, _), (other, ..), ..], _) => refuse!(
                WrongKind,
                "history has {} in series {} and {} in series {}: choose one with column= and its header or number",
                Quoted(one.cell(place)),
                one.number + 1,
                Quoted(other.cell(place)),
                other.number + 1
            ),
            ([], &[line]) => Ok((line, None)),
            ([], []) => self.no_numbers(),
            ([], [_, _]) if self.dates.is_none() => refuse!(
                WrongKind,
                "history has two series, and neither is dates: select one series of prices, alone or beside its dates"
            ),
            ([], _) => refuse!(
                WrongKind,
                "history has more than two series, and none is headed {}: choose one with column= and its header or \
                 number, or select it alone or beside its dates",
                if data == Data::Returns { "return" } else { "close, last or price" }
            ),
        }
    }

    fn no_numbers<T>(&self) -> Outcome<T> {
        let is_unsplit = |line: &Line| {
            let last = line.places_of(Kind::Code).last().and_then(|place| line.label(place));
            line.is_codes() && last.is_some_and(|text| text.contains([',', ';', '\t']))
        };
        if self.others.iter().any(is_unsplit) {
            refuse!(
                WrongKind,
                "history has no numbers, but whole rows in single cells: split them with Text to Columns"
            );
        }
        refuse!(
            WrongKind,
            "history has no numbers: select a column or row of prices, with or without dates beside them"
        )
    }

    /// The line with this header, or with these words among its headers, or of this number.
    pub fn named(&self, name: &Cell) -> Outcome<Choice<'a>> {
        let typed = if let Cell::Number(number) = name { &number.to_string() } else { name.text().unwrap_or("") };
        let wanted = words_in(typed);
        let labels = |line: Line<'a>| self.heading.iter().filter_map(move |&place| Some((place, line.label(place)?)));
        let labels = |line| labels(line).map(|(place, label)| (place, words_in(label)));
        let exactly = |line| labels(line).rfind(|(_, words)| words.concat() == wanted.concat());
        let by_number = |line: Line| (typed.trim().parse() == Ok(line.number + 1)).then_some(None);
        let partly = |line| {
            let labels: Vec<_> = labels(line).collect();
            let places = wanted.iter().map(|word| labels.iter().rfind(|(_, words)| words.contains(word)));
            places.map(|found| Some(found?.0)).collect::<Option<Vec<usize>>>()?.into_iter().max().map(Some)
        };
        let ways: [&dyn Fn(Line<'a>) -> Option<Option<usize>>; 3] =
            [&|line| exactly(line).filter(|_| !wanted.is_empty()).map(|(place, _)| Some(place)), &by_number, &partly];
        let found = ways.map(|way| self.others.iter().filter_map(|&line| Some((line, way(line)?))).collect::<Vec<_>>());
        match found.iter().find(|found| !found.is_empty()).map(Vec::as_slice) {
            Some(&[choice]) => Ok(choice),
            Some([(one, _), (other, _), ..]) => refuse!(
                WrongKind,
                "column is {}, which fits series {} and {} of history: enter more of its headers, or its number",
                Quoted(name),
                one.number + 1,
                other.number + 1
            ),
            _ => refuse!(WrongKind, "column is {}, which history lacks: enter {}", Quoted(name), self.listed()),
        }
    }

    fn listed(&self) -> String {
        const MOST_LISTED: usize = 8;
        let name = |line: &Line| match self.heading.iter().rfind(|&&place| line.label(place).is_some()) {
            Some(&place) => format!("{} or {}", Quoted(line.cell(place)), line.number + 1),
            None => (line.number + 1).to_string(),
        };
        let names: Vec<String> = self.series().iter().take(MOST_LISTED).map(name).collect();
        if names.is_empty() { "a range with numbers".to_owned() } else { names.join(", ") }
    }

    /// Some programs write no header for the dates, which moves every other one a column to the left.
    pub fn check_headers_are_in_place(&self, header: Option<usize>) -> Outcome<()> {
        let (Some(place), Some(dates), Some(last)) = (header, self.dates, self.series().pop()) else { return Ok(()) };
        let over_dates = dates.label(place).and_then(Series::of);
        if over_dates >= Some(Series::Other) && last.kind(place) == Kind::Blank {
            refuse!(
                WrongKind,
                "history has {} above its dates, and no header above its last series: move the headers over their series",
                Quoted(dates.cell(place))
            );
        }
        Ok(())
    }
}
