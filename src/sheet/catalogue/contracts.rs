//! Functions of the contracts that depend on the path.

use super::{DYNAMICS, Function, PRICING};
use crate::sheet::arguments::*;
use crate::sheet::contracts;
use crate::sheet::functions::prices;
use crate::sheet::options::Key::*;

pub fn functions() -> Vec<Function> {
    let floating_strike =
        STRIKE.help("The exercise price, or the word floating to strike at the average or the extreme.");
    vec![
        Function::new(
            "BERMUDAN",
            prices::bermudan,
            "The price of an option that may be exercised at given times and at expiry.",
        )
        .takes(&[TIMES])
        .takes(&OPTION)
        .takes(&[STEPS, DIVIDENDS])
        .options(PRICING)
        .keys(DYNAMICS)
        .example(r#"{0.25;0.5;0.75},"put",100,100,1,0.05,0.2,-0.24,8.56"#, "5.9490"),
        Function::new(
            "BARRIER",
            |call| prices::of(call, contracts::single_barrier),
            "The price of a barrier option, watched on fixings= even dates, else at every step, else continuously.",
        )
        .takes(&[KIND, LEVEL])
        .takes(&OPTION)
        .takes(&[EXERCISE, STEPS, DIVIDENDS])
        .options(PRICING)
        .keys(&[Fixings, Rebate])
        .keys(DYNAMICS)
        .example(
            r#""down-out",90,"call",100,100,1,0.05,0.2,-0.24,8.56,0,"european",,,"fixings=12; rebate=1""#,
            "10.0764",
        ),
        Function::new(
            "ASIAN",
            |call| prices::of(call, contracts::asian),
            "The price of an option on the average price over even dates, today not among them.",
        )
        .takes(&[FIXINGS, TYPE, SPOT, floating_strike])
        .takes(&OPTION[3..])
        .takes(&[STEPS])
        .options(PRICING)
        .keys(&[Average, Past, PastAverage, Start])
        .keys(DYNAMICS)
        .example(r#"12,"call",100,100,1,0.05,0.2,-0.24,8.56"#, "6.1442"),
        Function::new(
            "LOOKBACK",
            |call| prices::of(call, contracts::lookback),
            "The price of an option on the highest or lowest of today's spot and the prices on even dates.",
        )
        .takes(&[FIXINGS, TYPE, SPOT, floating_strike])
        .takes(&OPTION[3..])
        .takes(&[STEPS])
        .options(PRICING)
        .keys(&[Extreme])
        .keys(DYNAMICS)
        .example(r#"52,"put",100,"floating",1,0.05,0.2,-0.24,8.56"#, "12.1439"),
    ]
}
