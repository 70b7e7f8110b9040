//! Which way a history lies, and which of its lines are the dates and the values.

use super::candidates::Candidates;
use super::likeness::find_dates;
use super::line::{Grid, Line};
use crate::error::refuse;
use crate::estimation::Data;
use crate::sheet::cell::{Cell, Outcome};
use crate::sheet::header::Series;

/// The most columns of a table.
const MOST_LINES: usize = 1_000;

pub struct Layout<'a> {
    /// All that are not blank.
    pub lines: Vec<Line<'a>>,
    pub dates: Option<Line<'a>>,
    pub values: Line<'a>,
    /// The place of the values' header, where one was recognised.
    pub header: Option<usize>,
}

impl<'a> Layout<'a> {
    /// `column` is the user's name or number for the values.
    pub fn find(grid: &'a Grid<'a>, data: Data, column: Option<&Cell>) -> Outcome<Self> {
        let lines = lengthwise(grid)?;
        let dates = find_dates(&lines);
        let others: Vec<Line> =
            lines.iter().copied().filter(|line| dates.is_none_or(|dates| dates.number != line.number)).collect();
        let candidates = Candidates::new(dates, others);
        let (values, header) = match column {
            Some(name) => candidates.named(name)?,
            None => candidates.usual(data)?,
        };
        candidates.check_headers_are_in_place(header)?;
        Ok(Self { lines, dates, values, header })
    }
}

/// The lines along which time runs.
fn lengthwise<'a>(grid: &'a Grid<'a>) -> Outcome<Vec<Line<'a>>> {
    let [down, across] = grid.lines();
    let after_header = |line: Line| {
        let header = line.headers().find(|(_, header)| *header >= Series::Value || *header == Series::Date);
        header.map_or(0, |(header, _)| line.kinds().skip(header).filter(|kind| kind.is_data()).count())
    };
    let [(columns, below), (rows, beside)] = [down.clone(), across.clone()].map(|lines| {
        let series = lines.clone().filter(|line| line.holds_data()).take(MOST_LINES).count();
        // A title can look like a header, but it has no series after it.
        (series, lines.take(MOST_LINES).map(after_header).max().filter(|&count| count > 2))
    });
    // The series are as a rule far fewer than their dates. Where they are not, the headers tell.
    let is_across = match (columns, rows) {
        (0, _) | (_, 0) => rows > 0,
        _ if below == beside || 10 * rows.min(columns) < rows.max(columns) => rows < columns,
        _ => beside > below,
    };
    let lines: Vec<Line> = if is_across { across } else { down }.take(MOST_LINES + 1).collect();
    if lines.len() > MOST_LINES {
        refuse!(OutOfRange, "history has more than {MOST_LINES} series: select one series of prices and its dates");
    }
    Ok(lines)
}
