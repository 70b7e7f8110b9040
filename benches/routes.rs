//! Times each engine against the one that would take its place, on the seeded trades of the tests.
//!
//! It prints a table of medians, with the cost that the route foresees beside the time that it took.

#![allow(dead_code, reason = "the tests use more of these modules")]

#[path = "../tests/pricing/random.rs"]
mod random;
#[path = "../tests/pricing/trades.rs"]
mod trades;

use penta::internals::{Probe, Route};
use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::Instant;
use trades::Kind::*;

/// The best of a few runs, in nanoseconds.
fn time(probe: &Probe, route: Route) -> Option<f64> {
    let (mut best, began) = (f64::INFINITY, Instant::now());
    for _ in 0..5 {
        let start = Instant::now();
        black_box(probe.price_by(route.engine)).ok()?;
        best = best.min(start.elapsed().as_secs_f64() * 1e9);
        if began.elapsed().as_millis() > 50 {
            break;
        }
    }
    Some(best)
}

fn main() {
    let mut rows: BTreeMap<String, Vec<[f64; 4]>> = BTreeMap::new();
    for kind in [European, American, Barrier, DatedBarrier, DatedAsian, DatedLookback, Lookback] {
        random::for_seeds(if kind == American { 300 } else { 60 }, |draw| {
            let trade = draw.trade(kind);
            let probe = Probe::new(&trade);
            let routes = probe.routes().expect("the trade is valid");
            let (own, next) = (routes[0], routes.get(1).copied());
            let Some(took) = time(&probe, own) else { return };
            let instead = next.and_then(|next| time(&probe, next)).unwrap_or(f64::NAN);
            let paying = if kind == American && !trade.market.dividends.is_empty() { " with dividends" } else { "" };
            let name = format!("{kind:?}{paying} | {} | {}", own.engine.name(), next.map_or("", |it| it.engine.name()));
            rows.entry(name).or_default().push([own.cost, took, instead, instead / took]);
        });
    }
    println!("| Contract | Method | Next | Trades | Foreseen, µs | Took, µs | The next, µs | Ratio |");
    for (name, mut trades) in rows {
        let count = trades.len();
        let [cost, took, instead, ratio] = [0, 1, 2, 3].map(|column| {
            trades.sort_by(|a, b| a[column].total_cmp(&b[column]));
            trades[count / 2][column]
        });
        println!("| {name} | {count} | {:.0} | {:.1} | {:.0} | {ratio:.1} |", cost / 1e3, took / 1e3, instead / 1e3);
    }
}
