//! The option `dynamics` and its kin, as people type them.

use crate::books::{assert_says, cells};
use crate::sheet;
use crate::sheet::{Cells, OMITTED, column};

const TABLE: &str = "years,rate,vol,skew,kurt|0.25,0.04,0.24,-6,150|1,0.03,0.213,-14,600";
const SHARED: &str = "contract=barrier; type=put; spot=100; strike=100; years=0.5; kind=down-out; level=85; model=nig";

fn value(trades: impl Into<Cells>, options: &str) -> Cells {
    let shared = format!("{SHARED}; errors=text; {options}");
    sheet!("VALUE", trades.into(), OMITTED, cells(TABLE), OMITTED, shared.as_str())
}

#[test]
fn it_may_be_an_option_a_column_or_a_markets_field() {
    let settings = ["dynamics=Local", "dynamics=stochastic", "dynamics=slv; mixing=50%; correlation=-0.6"];
    let expected = column(settings.map(|options| value("quantity=1", options).number()));
    assert_eq!(value(column(settings), ""), expected);
    assert_eq!(
        value(cells("Qty,Dynamics,Mixing,Correlation|1,local,0.3,|1,,,|1,,0.5,-0.6"), "dynamics=stochastic"),
        expected
    );
    let markets = "underlying,spot,vol,skew,kurt,dynamics|XYZ,100,0.2,-10,400,local";
    let in_market = sheet!("VALUE", "underlying=XYZ; rate=0", OMITTED, cells(markets), OMITTED, SHARED);
    let typed =
        sheet!("VALUE", "rate=0; vol=0.2; skew=-10; kurt=400; dynamics=local", OMITTED, OMITTED, OMITTED, SHARED);
    assert_eq!(in_market.number(), typed.number());
    let barrier = sheet!(
        "BARRIER",
        "down-out",
        85.0,
        "put",
        100.0,
        100.0,
        0.5,
        OMITTED,
        cells(TABLE),
        OMITTED,
        OMITTED,
        OMITTED,
        OMITTED,
        OMITTED,
        OMITTED,
        "model=nig; dynamics=local"
    );
    assert_eq!(barrier.number(), expected.numbers(0)[0]);
}

#[test]
fn a_saved_book_keeps_its_own_columns_by_those_names() {
    let own = cells("Qty,Dynamics,Correlation,Reversion,Mixing,Mix|1,bullish,high,fast,3,4");
    let markets =
        cells("underlying,spot,vol,rate,Dynamics,Correlations,Fixing|A,100,0.2,0,trending,high,1|B,9,0.2,0,,,2");
    let in_market = |terms: Cells, trade: &str| sheet!("VALUE", trade, OMITTED, terms, OMITTED, SHARED).number();
    assert_eq!(in_market(markets, "underlying=A"), in_market(OMITTED, "vol=0.2; rate=0"));
    assert_eq!(value(own, "fixings=4").number(), value("quantity=1", "fixings=4").number());
}

#[test]
fn a_setting_that_would_be_passed_over_is_refused() {
    assert_says(value("quantity=1", "mixing=0.5"), "only dynamics=stochastic uses");
    assert_says(value("volvol=0.5", ""), "volvol is \"0.5\", which only");
    for trades in [column(["dynamics=heston"]), cells("Qty,Dynamics|1,heston"), cells("Qty,Dynamic|1,stochastc")] {
        assert_says(value(trades, ""), "jumps, local or stochastic");
    }
    assert_eq!(
        value(column(["fixings=4", "dynamics=slv"]), "mixing=0.5").numbers(0)[0],
        value("fixings=4", "").number()
    );
    assert_says(value(cells("Qty,Dynamics|1,local|1,locl"), "").0[1][0].clone().into(), "in row 3, dynamics is");
}

#[test]
fn local_vols_broadcast_and_are_forward_vols_where_there_is_no_smile() {
    let found = sheet!("LOCALVOL", cells("0.5|1.3"), cells("0.25,0.6"), cells("years,vol|0.25,0.3|1,0.2"));
    let forward = ((0.04 - 0.25 * 0.09) / 0.75_f64).sqrt();
    assert!(found.numbers(0).iter().all(|vol| (vol - 0.3).abs() < 1e-12));
    assert!(found.numbers(1).iter().all(|vol| (vol - forward).abs() < 1e-12));
    let local = |level: f64, years: f64, table, options: &str| sheet!("LOCALVOL", level, years, cells(table), options);
    assert_says(local(4000.0, 0.5, TABLE, "model=nig; errors=text"), "a multiple of the spot");
    assert_says(local(1.0, 0.0, TABLE, "model=nig; errors=text"), "years is 0");
    assert_says(local(1.0, 0.5, "years,rate,vol,kurt|1,0,0.2,9", "errors=text"), "use model=nig");
    assert_says(local(1.0, 0.5, "years,vol,kurt|1,0.2,9", "model=nig; errors=text"), "rate is blank");
}
