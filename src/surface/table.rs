//! Writes fitted laws and forwards as a term table.

use super::Chain;
use super::basis::{self, Basis, DIFFUSION, FIRST_JUMP, SHIFT};
use super::targets::Smile;
use crate::error::{Result, Shown, refuse};
use crate::numerics::roots;
use crate::numerics::time::is_by;
use crate::{Column, TermTable, limits};
use nalgebra::DVector;

/// A smaller expected number of jumps moves no quote, but would widen every grid.
const LEAST_JUMPS: f64 = 1e-8;

pub fn write(chain: &Chain, spot: f64, smiles: &[Smile], basis: &Basis, laws: &[DVector<f64>]) -> Result<TermTable> {
    let years: Vec<f64> = smiles.iter().map(|smile| smile.years).collect();
    let rates: Vec<f64> = smiles.iter().map(|smile| -smile.carry.discount.ln() / smile.years).collect();
    let yields = if chain.is_on_a_future { rates.clone() } else { yields(chain, spot, smiles, laws, &rates)? };
    let yearly = |param: usize| laws.iter().zip(&years).map(move |(law, years)| law[param] / years);
    let mut columns = vec![
        (Column::Rate, rates),
        (Column::Yield, yields),
        (Column::Diffusion, yearly(DIFFUSION).map(f64::sqrt).collect()),
    ];
    for (&size, param) in basis.sizes.iter().zip(FIRST_JUMP..) {
        let intensity = |(intensity, years): (f64, &f64)| if intensity * years < LEAST_JUMPS { 0.0 } else { intensity };
        let intensities: Vec<f64> = yearly(param).zip(&years).map(intensity).collect();
        if intensities.iter().any(|&intensity| intensity != 0.0) {
            columns.push((Column::Jump(size), intensities));
        }
    }
    if basis.events.is_empty() {
        return TermTable::new(&years, &columns);
    }
    let mut times: Vec<f64> = years.iter().copied().chain(basis.events.iter().map(|event| event.time)).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    for (column, averages) in &mut columns {
        *averages = times.iter().map(|&time| average_to(time, *column, &years, averages)).collect();
    }
    let (mut ups, mut downs) = (vec![0.0; times.len()], vec![0.0; times.len()]);
    for (event, jump) in basis.events.iter().zip(basis::scheduled(&laws[laws.len() - 1], basis.first_event())) {
        let row = times.partition_point(|&time| time < event.time);
        (ups[row], downs[row]) = (jump.up, jump.down);
    }
    columns.splice(2..2, [(Column::EventUp, ups), (Column::EventDown, downs)]);
    TermTable::new(&times, &columns)
}

/// What a row at `time` must hold, to leave the curve as it is.
fn average_to(time: f64, column: Column, years: &[f64], averages: &[f64]) -> f64 {
    let row = years.partition_point(|&own| own < time);
    if row == 0 || years[row] == time {
        return averages[row];
    }
    let total = |row: usize| years[row] * averages[row].powi(if column == Column::Diffusion { 2 } else { 1 });
    let share = (time - years[row - 1]) / (years[row] - years[row - 1]);
    let average = (total(row - 1) + share * (total(row) - total(row - 1))) / time;
    if column == Column::Diffusion { average.sqrt() } else { average }
}

pub fn forward(smile: &Smile, law: &DVector<f64>) -> f64 {
    smile.carry.forward * law[SHIFT].exp()
}

/// The yields that take the spot to each forward. Over a period, the log growth `g` of the forward solves
/// `opening = closing·e^−g + Σ dividend·e^(−g·share of the period before it)`.
fn yields(chain: &Chain, spot: f64, smiles: &[Smile], laws: &[DVector<f64>], rates: &[f64]) -> Result<Vec<f64>> {
    let (mut start, mut opening, mut growth) = (0.0, spot, 0.0);
    let mut yields = Vec::new();
    for ((smile, law), rate) in smiles.iter().zip(laws).zip(rates) {
        let (closing, length) = (forward(smile, law), smile.years - start);
        let is_new = |time: f64| start == 0.0 || !is_by(time, start);
        let paid: Vec<_> = chain.dividends_by(smile.years).filter(|dividend| is_new(dividend.time)).collect();
        let surplus = |growth: f64| {
            let worth = paid.iter().map(|paid| paid.amount * (-growth * (paid.time - start) / length).exp());
            opening - worth.sum::<f64>() - closing * (-growth).exp()
        };
        growth += roots::of_increasing(surplus, 0.01).unwrap_or(f64::NAN);
        let implied = rate - growth / smile.years;
        if implied.is_nan() || implied.abs() > limits::MAX_RATE {
            let [spot, years, closing] = [spot, smile.years, closing].map(Shown);
            refuse!(
                OutOfRange,
                "spot is {spot}, but the quotes imply a forward of {closing} at {years} years, which needs a yield \
                 beyond 100%: leave spot out or give the one at the time of the quotes, and check dividends"
            );
        }
        yields.push(implied);
        (start, opening) = (smile.years, closing);
    }
    Ok(yields)
}
