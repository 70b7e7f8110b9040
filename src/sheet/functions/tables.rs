//! The results that are tables, laid out once for the sheets and for typed C callers.

use crate::error::Result;
use crate::pricing::TreeView;
use crate::sheet::cell::{Cell, Table};
use crate::{Market, Method, Returns, Vanilla};

pub fn branches(returns: &Returns, step: f64) -> Result<Table> {
    Ok(Table::of_numbers(returns.branches(step)?.iter().map(|branch| [branch.log_move, branch.probability])))
}

pub fn jumps(returns: &Returns) -> Result<Table> {
    Ok(Table::of_numbers(returns.jumps()?.iter().map(|jump| [jump.log_move, jump.probability, jump.intensity])))
}

pub fn boundary(option: &Vanilla) -> Result<Table> {
    let row = |(time, spot)| [Cell::Number(time), Cell::number_or_gap(spot)];
    Ok(Table::from_rows(option.contract().boundary(&option.market(), option.steps.into())?.into_iter().map(row)))
}

pub fn tree(option: &Vanilla, view: TreeView) -> Result<Table> {
    let steps = option.contract().tree(&option.market(), option.steps.into(), view)?;
    let rows = steps.last().map_or(0, Vec::len);
    let cells = (0..rows).flat_map(|row| {
        steps.iter().map(move |nodes| nodes.get(row).map_or(Cell::Blank, |&value| Cell::Number(value)))
    });
    Ok(Table { rows, columns: steps.len(), cells: cells.collect() })
}

pub fn density(market: &Market, years: f64, method: Method) -> Result<Table> {
    Ok(Table::of_numbers(market.density(years, method)?.into_iter().map(<[f64; 2]>::from)))
}
