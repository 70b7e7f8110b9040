//! A whole book in a market that has moved: its total in each scenario, and the distribution of its profit.

use crate::batch;
use crate::error::{Error, refuse};
use crate::pricing::Book;
use crate::sheet::arguments::Form;
use crate::sheet::arguments::{DAYS, ITEM, MOVE, VOL_MOVE};
use crate::sheet::call::Call;
use crate::sheet::cell::{Cell, Failure, Outcome, Table};
use crate::sheet::keys::Key;
use crate::sheet::text::number;
use crate::sheet::text::words::{self, Words};
use crate::sheet::trades::{Latest, Trades, Wants};
use crate::{Contract, Market, Outlook, Shift, Total, Trade};

const USUAL_CONFIDENCE: f64 = 0.99;

/// Every trade of a book, each with its index among the rows.
struct Whole<'a> {
    source: Trades<'a>,
    trades: Vec<Trade>,
    indices: Vec<usize>,
}

impl<'a> Whole<'a> {
    fn read(call: &'a Call, wants: Wants) -> Outcome<Self> {
        let source = Trades::new(&call.inputs)?;
        let read = |latest: &mut Latest, &index: &usize| {
            let mut trade = None;
            source.book.with_trade(index, |own, is_legible| {
                let read = is_legible.and_then(|()| source.read(own, wants, latest));
                trade = Some(read.and_then(|read| read.has_vol.map(|()| read.trade)));
            });
            trade.map(|trade| trade.map(|trade| (trade, index)).map_err(|failure| source.book.blame(index, failure)))
        };
        let indices: Vec<usize> = (0..source.book.len_without_padding()).collect();
        let read = batch::map(&indices, call.limits, read)?.into_iter().flatten();
        let (trades, indices): (Vec<Trade>, _) = read.collect::<Outcome<_>>()?;
        if trades.is_empty() {
            refuse!(WrongKind, "trades has a header and no trade: select the rows under it too");
        }
        Ok(Self { source, trades, indices })
    }

    fn with_book<T>(&self, work: impl FnOnce(Book) -> T) -> T {
        let blame = |index: usize, error: Error| self.source.book.blame_error(self.indices[index], error);
        work(Book { trades: &self.trades, blame: &blame })
    }

    /// The market whose law moves the spot, or `None` for that of the trade nearest the money.
    fn law(&self) -> Outcome<Option<Market>> {
        let mut options =
            self.trades.iter().zip(&self.indices).filter(|(it, _)| !matches!(it.contract, Contract::Share(_)));
        let market = |index: usize, is_read: fn(Key) -> bool| {
            let mut market = Err(Failure::Stopped);
            self.source.book.with_trade(index, |own, _| {
                let own: Vec<_> = own.iter().copied().filter(|(key, _)| is_read(*key)).collect();
                market = self.source.market(&own, &mut Latest::default());
            });
            market.map_err(|failure| self.source.book.blame(index, failure))
        };
        let has_vol = |market: &Market| market.parameters().has_vol_table() || market.returns.vol > 0.0;
        let Some((first, &index)) = options.next() else {
            let market = market(self.indices[0], |_| true)?;
            if !has_vol(&market) {
                refuse!(WrongKind, "vol is 0 or implied, and shares imply none: enter the vol of the underlying");
            }
            return Ok(Some(market));
        };
        let is_alike = options.all(|(trade, _)| trade.market.parameters() == first.market.parameters());
        if is_alike && has_vol(&first.market) {
            return Ok(None);
        }
        // The trades have vols of their own, but the market may have one too.
        Ok(market(index, |key| !matches!(key, Key::Vol | Key::Skew | Key::Kurt)).ok().filter(has_vol))
    }
}

pub fn scenario(call: &Call) -> Outcome<Table> {
    const OWN: &Words<Total> = &[("pnl p&l p/l pl profit", Total::Pnl), ("price value", Total::Price)];
    let greeks = words::GREEKS.iter().map(|&(spellings, greek)| (spellings, Total::Greek(greek)));
    let names: Vec<_> = OWN.iter().copied().chain(greeks).collect();
    let (inputs, (rows, columns)) = (&call.inputs, call.inputs.shape(Form::Scalar)?);
    let asked = |index: usize| {
        let row = inputs.row(Form::Scalar, index / columns, index % columns)?;
        let total = if row.cell(&ITEM).is_unset() { Total::Pnl } else { row.word(&ITEM, &names)? };
        Ok((total, Shift::new(row.number(&MOVE)?, row.number(&VOL_MOVE)?, row.number(&DAYS.optional())?)))
    };
    let asked: Vec<Outcome<(Total, Shift)>> = (0..rows * columns).map(asked).collect();
    let whole = Whole::read(call, Wants { beta: true, ..Wants::default() })?;
    let mut found: Vec<Outcome<f64>> = asked.iter().map(|asked| asked.clone().map(|_| 0.0)).collect();
    for &(_, wanted) in &names {
        let places = asked.iter().enumerate().filter_map(|(place, asked)| Some((place, *asked.as_ref().ok()?)));
        let (places, shifts): (Vec<usize>, Vec<Shift>) =
            places.filter(|(_, (total, _))| *total == wanted).map(|(place, (_, shift))| (place, shift)).unzip();
        if !places.is_empty() {
            let totals = whole.with_book(|book| book.totals(&shifts, wanted, call.limits))?;
            places.into_iter().zip(totals).for_each(|(place, total)| found[place] = total.map_err(Failure::from));
        }
    }
    Ok(Table { rows, columns, cells: found.into_iter().map(|total| inputs.cell(total)).collect() })
}

#[derive(Clone, Copy)]
enum Figure {
    One(fn(&Outlook, f64) -> crate::Result<Cell<'static>>),
    Breakevens,
}

const FIGURES: &Words<Figure> = &[
    ("var valueatrisk", Figure::One(|outlook, confidence| outlook.value_at_risk(confidence).map(Cell::Number))),
    ("shortfall es expectedshortfall cvar", Figure::One(|outlook, level| outlook.shortfall(level).map(Cell::Number))),
    ("profit pop", Figure::One(|outlook, _| Ok(Cell::Number(outlook.chance_of_profit())))),
    ("best", Figure::One(|outlook, _| Ok(extreme(outlook.best())))),
    ("worst", Figure::One(|outlook, _| Ok(extreme(outlook.worst())))),
    ("breakevens breakeven", Figure::Breakevens),
];

fn extreme(limit: Option<f64>) -> Cell<'static> {
    limit.map_or(Cell::Text("unlimited".into()), Cell::Number)
}

pub fn risk(call: &Call) -> Outcome<Table> {
    let inputs = &call.inputs;
    let confidence = inputs.options.given(Key::Confidence).map(|cell| number::read(Key::Confidence.name(), cell));
    let confidence = confidence.unwrap_or(Ok(USUAL_CONFIDENCE))?;
    Outlook::check_confidence(confidence)?;
    let whole = Whole::read(call, Wants::default())?;
    if let [(one, _), (other, _), ..] = &whole.source.underlyings[..] {
        refuse!(
            WrongKind,
            "trades has more than one underlying, {one} and {other}, and no market says how they move together: give \
             the trades of one, as POSITIONS does with underlying={one}"
        );
    }
    let law = whole.law()?;
    let outlook = |days| Ok(whole.with_book(|book| Outlook::of(book, days, law.as_ref(), call.limits))?);
    let cells = |outlook: &Outlook, figure: Figure| match (figure, outlook.breakevens()) {
        (Figure::One(figure), _) => {
            vec![figure(outlook, confidence).unwrap_or_else(|it| inputs.shown(&it.into(), None))]
        }
        (Figure::Breakevens, spots) if spots.is_empty() => vec![Cell::Text("none".into())],
        (Figure::Breakevens, spots) => spots.into_iter().map(Cell::Number).collect(),
    };
    if inputs.range(&ITEM).is_unset() {
        let outlook: Outcome<Outlook> = outlook(call.single()?.number(&DAYS)?);
        let outlook = outlook?;
        let rows = FIGURES.iter().flat_map(|&(spellings, figure)| {
            cells(&outlook, figure).into_iter().map(move |cell| [Cell::Text(words::name(spellings).into()), cell])
        });
        return Ok(Table::from_rows(rows));
    }
    let (rows, columns) = inputs.shape(Form::Scalar)?;
    let (mut table, mut known) = (Table::blank(rows, columns)?, Vec::<(f64, Outcome<Outlook>)>::new());
    for index in 0..rows * columns {
        let found = inputs.row(Form::Scalar, index / columns, index % columns).and_then(|row| {
            let (days, figure) = (row.number(&DAYS)?, row.word(&ITEM, FIGURES)?);
            if matches!(figure, Figure::Breakevens) && rows * columns > 1 {
                refuse!(WrongKind, "item is breakevens, which is a column: ask for it alone, with one number of days");
            }
            let place = known.iter().position(|(known, _)| *known == days).unwrap_or(known.len());
            if place == known.len() {
                known.push((days, outlook(days)));
            }
            Ok(cells(known[place].1.as_ref().map_err(Failure::clone)?, figure))
        });
        match found {
            Err(Failure::Stopped) => return Err(Failure::Stopped),
            Ok(cells) if rows * columns == 1 => return Ok(Table::from_rows(cells.into_iter().map(|cell| [cell]))),
            found => table.cells[index] = found.map_or_else(|it| inputs.shown(&it, None), |mut cells| cells.remove(0)),
        }
    }
    Ok(table)
}
