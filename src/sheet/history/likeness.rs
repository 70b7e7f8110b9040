//! Which line of a history holds its dates.

use super::line::{Kind, Line};
use crate::calendar;
use crate::sheet::header::Series;

/// How surely a line holds dates.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    /// Whole numbers among the dates, but out of order.
    Shuffled,
    /// Whole numbers or dates in order, as the prices of a short history may be too.
    Ordered,
    Counter,
    /// Texts that cannot be read.
    Codes,
    Calendar,
    Text,
}

fn likeness(line: Line, start: usize) -> Option<Likeness> {
    let numbers: Vec<f64> = (start..line.length).filter_map(|place| line.number_at(place)).collect();
    // A title may hold a date, above prices or above dates that cannot be read.
    if 10 * line.kinds().skip(start).filter(|&kind| kind == Kind::Date).count()
        > numbers.len().max(line.count(Kind::Code))
    {
        return Some(Likeness::Text);
    }
    if line.is_codes() || numbers.is_empty() {
        return line.is_codes().then_some(Likeness::Codes);
    }
    let gaps = || numbers.windows(2).map(|pair| pair[1] - pair[0]);
    let in_order = gaps().all(|gap| gap >= 0.0) || gaps().all(|gap| gap <= 0.0);
    let are_whole = numbers.iter().all(|number| number.fract() == 0.0);
    match calendar::serials(&numbers) {
        Some(serials) if calendar::moves_by_calendar(&serials) => Some(Likeness::Calendar),
        _ if in_order && are_whole && gaps().all(|gap| gap.abs() == 1.0) => Some(Likeness::Counter),
        serials if in_order && (are_whole || serials.is_some()) => Some(Likeness::Ordered),
        serials => (are_whole && serials.is_some()).then_some(Likeness::Shuffled),
    }
}

/// The line that is most like dates. A lone series is never taken for them.
pub fn find_dates<'a>(lines: &[Line<'a>]) -> Option<Line<'a>> {
    let series: Vec<Line> = lines.iter().copied().filter(|line| line.holds_data()).collect();
    let rows = series.iter().map(|line| line.count(Kind::Number)).max().unwrap_or(0);
    let merit = |line: Line| {
        // The header is the last one before the data has surely begun.
        let body =
            (0..line.length).filter(|&place| line.kind(place).is_data() || line.kind(place) == Kind::Code).nth(8);
        let header = line.headers().take_while(|(place, _)| body.is_none_or(|body| *place < body)).last();
        let is_named = header.is_some_and(|(_, header)| header == Series::Date);
        let likeness = likeness(line, header.filter(|_| is_named).map_or(0, |(place, _)| place + 1));
        // Among many series, some volume or count is bound to look a little like dates.
        let is_likely = match likeness {
            None => is_named && series.len() > 2,
            Some(Likeness::Text | Likeness::Calendar) => true,
            Some(Likeness::Codes) if series.len() > 2 => is_named || header.is_none(),
            Some(Likeness::Shuffled) => is_named || (series.len() == 2 && header.is_none()),
            Some(_) => is_named || series.len() == 2 || (header.is_none() && line.number == series[0].number),
        };
        // The expiry of a future, or the days of its dividends, are dates too.
        let changes = line.changes(Kind::Date) + line.changes(Kind::Number) + line.changes(Kind::Code);
        let is_varied = 2 * changes > rows.min(200);
        let is_sure = likeness >= Some(Likeness::Calendar);
        is_likely.then_some((is_sure && is_varied, is_named && likeness.is_some(), likeness, is_named))
    };
    let candidates = series.iter().rev().filter(|_| series.len() > 1);
    candidates.filter_map(|&line| Some((merit(line)?, line))).max_by_key(|(merit, _)| *merit).map(|(_, line)| line)
}
