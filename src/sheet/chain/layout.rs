//! Which columns of a chain make up a quote, where calls and puts may stand side by side.

use crate::Right;
use crate::error::{Result, refuse};
use crate::sheet::cell::Cell;
use crate::sheet::header::Meaning::*;
use crate::sheet::header::{self, Header};
use crate::sheet::text::Quoted;

/// The columns of one quote in a row.
pub struct Side {
    pub right: Option<Right>,
    pub strike: Option<usize>,
    pub bid: Option<usize>,
    pub ask: Option<usize>,
    /// A single price, or a lone volatility.
    pub price: Option<usize>,
    pub symbols: Vec<usize>,
}

pub struct Layout {
    /// Two where calls and puts stand side by side, and otherwise one.
    pub sides: Vec<Side>,
    pub rights: Vec<usize>,
    pub roots: Vec<usize>,
    pub forward: Option<usize>,
    pub quote_date: Option<usize>,
    /// The columns of a time with the cells that head them, in order of preference.
    pub times: Vec<(Header, Cell<'static>)>,
}

impl Layout {
    /// The layout that a row announces, if it is a row of headers.
    pub fn of(cells: &[Cell], above: &[Cell], has_vols: bool) -> Result<Option<Self>> {
        // Under a banner of calls and puts, a shared column is often headed in the banner's row.
        let merged = |column: usize| {
            let header = Header::of(column, above.get(column).filter(|_| cells[column].is_blank())?)?;
            matches!(header.meaning, Strike | Expiry).then_some(header)
        };
        let mut headers: Vec<Header> = (0..cells.len())
            .filter_map(|column| Header::in_chain(column, &cells[column]).or_else(|| merged(column)))
            .collect();
        // Columns headed only Call and Put hold symbols where others hold the prices, and else the prices.
        let has = |meaning| headers.iter().any(|header| header.meaning == meaning);
        let (bid, ask) = if has_vols && has(BidVol) && has(AskVol) { (BidVol, AskVol) } else { (Bid, Ask) };
        let single = if has_vols { Vol } else { Price };
        if !has(bid) && !has(single) {
            let bare = headers.iter_mut().filter(|header| header.meaning == Symbol && header.rank == Header::BARE);
            bare.for_each(|header| header.meaning = single);
        }
        headers.sort_by_key(|header| (header.right.is_none(), header.rank));
        let all = |meaning| headers.iter().copied().filter(move |header| header.meaning == meaning);
        let best = |meaning| {
            let kind = |header: &Header| (header.right.is_none(), header.rank);
            let first = all(meaning).next();
            all(meaning).filter(|header| first.is_some_and(|first| kind(&first) == kind(header))).collect::<Vec<_>>()
        };
        let [strikes, bids, asks, prices] = [Strike, bid, ask, single].map(best);
        let quoted = if bids.is_empty() || asks.is_empty() { &prices } else { &bids };
        if quoted.is_empty() || (strikes.is_empty() && all(Symbol).next().is_none()) {
            return Ok(None);
        }
        if let Some(cell) = cells.iter().find(|cell| bids.is_empty() && !has_vols && header::may_be_a_bid(cell)) {
            refuse!(
                WrongKind,
                "chain has the header {}, which may be the bid: if it is, head the quotes Bid and Ask, and if not, rename it",
                Quoted(cell)
            );
        }
        let count = quoted.len();
        if count > 2 || (count == 2 && quoted[0].right.is_some() && quoted[0].right == quoted[1].right) {
            refuse!(
                WrongKind,
                "chain has {count} columns of bids or prices side by side: give one for calls and one for puts, \
                 with further expiries in further rows"
            );
        }
        let columns = |meaning| all(meaning).map(|header| header.column).collect();
        let side = |side: usize| {
            let right = quoted[side].right;
            let own = |headers: &[Header]| {
                let marked = headers.iter().find(|header| right.is_some() && header.right == right);
                marked.or(headers.get(side).filter(|_| headers.len() >= count)).map(|header| header.column)
            };
            let symbols = if count == 2 { Vec::from_iter(own(&best(Symbol))) } else { columns(Symbol) };
            let strike = own(&strikes).or(strikes.first().map(|header| header.column));
            Side { right, strike, bid: own(&bids), ask: own(&asks), price: own(&prices), symbols }
        };
        let text = |column: usize| if cells[column].is_blank() { &above[column] } else { &cells[column] }.owned();
        let times = [Expiry, Years, Days].into_iter().flat_map(all).map(|time| (time, text(time.column))).collect();
        let sides = (0..count).map(side).collect();
        let [forward, quote_date] = [Forward, QuoteDate].map(|meaning| all(meaning).next().map(|header| header.column));
        let forward = forward.filter(|_| has_vols);
        Ok(Some(Self { sides, rights: columns(Type), roots: columns(Root), forward, quote_date, times }))
    }

    /// Whether its rows can say when they expire.
    pub fn names_expiries(&self) -> bool {
        !self.times.is_empty() || self.sides.iter().any(|side| !side.symbols.is_empty())
    }
}
