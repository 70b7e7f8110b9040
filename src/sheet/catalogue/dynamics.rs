//! Functions that show the diffusions behind the option `dynamics`.

use super::Function;
use crate::sheet::arguments::*;
use crate::sheet::functions::dynamics;
use crate::sheet::options::Key::{self, *};

/// What a table may lack, and how to read it.
const MARKET: &[Key] = &[Rate, Yield, Vol, Skew, Kurt, Model, Horizon, Days, Errors, Today, Close, Epoch];

pub fn functions() -> Vec<Function> {
    let terms = TERMS.required().help("A term table of a smooth law, such as the result of SURFACE.");
    vec![
        Function::new(
            "HESTON",
            dynamics::heston,
            "Heston's model as dynamics=stochastic fits it to a term table's smiles.",
        )
        .takes(&[
            terms,
            ITEM.help("variance, mean, reversion, volvol, correlation or rmse. Omit it for a table of them all."),
        ])
        .options(MARKET)
        .keys(&[Reversion, VolVol, Correlation])
        .example(
            r#"{"years","vol","skew","kurt";0.25,0.24,-6,150;1,0.21,-14,600},"correlation","model=nig""#,
            "-0.339",
        ),
        Function::new(
            "LOCALVOL",
            dynamics::local_vol,
            "Dupire's local volatility of a term table, as dynamics=local has it.",
        )
        .takes(&[LEVEL.help("The price, as a multiple of the spot: 0.9 for 10% below it.")])
        .takes(&[YEARS.help("The time in years, above 0. With the option today=, it may be a date."), terms])
        .options(MARKET)
        .example(
            r#"{0.8;1;1.2},0.5,{"years","vol","skew","kurt";0.25,0.24,-6,150;1,0.21,-14,600},"rate=4%; model=nig""#,
            "0.254",
        ),
    ]
}
