//! The function that fits a whole option chain.

use super::Function;
use crate::sheet::arguments::*;
use crate::sheet::functions::surface;
use crate::sheet::options::Key::*;

pub fn functions() -> Vec<Function> {
    let spot = "Today's price of the underlying. The table's yields are relative to it, so price with the same one. \
                Omit it for the one that the quotes imply, which the item spot gives.";
    vec![
        Function::new(
            "SURFACE",
            surface::surface,
            "A term table of jumps that prices an option chain inside its spreads. It stands in the place of vol.",
        )
        .takes(&[CHAIN, Argument { optional: true, ..SPOT.help(spot) }])
        .takes(&[ITEM.help("table (the default), inside, rmse, count, spot, expiries, quotes, events or leftout."), DIVIDENDS])
        .options(&[Today, Close, Epoch, Exercise, Rate, Expiry, Errors, Events, Underlying, Data, Yield, Spread])
        .example(
            r#"{"strike","call bid","call ask","put bid","put ask";95,7.4,7.5,1.7,1.8;100,4,4.1,3.25,3.35;105,1.8,1.9,6,6.1},,"spot",,"expiry=0.25; rate=3%""#,
            "100.00",
        ),
    ]
}
