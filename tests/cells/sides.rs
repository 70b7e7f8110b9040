//! Sides and quantities under the headers that brokers and people give them.

use crate::books::{assert_says, book, cells};
use crate::sheet::{Cells, OMITTED, Value};
use crate::{DIV_0, sheet};
use rand::rngs::StdRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};

const SHARED: &str = "spot=100; rate=5%; vol=0.2; strike=100; years=1; errors=text";
/// By Black-Scholes.
const PUT: f64 = 5.573_526_022_257;

/// A put in each row, with these further columns.
fn puts(columns: &str) -> Cells {
    book(&format!("type,spot,{}", columns.replace('|', "|put,100,")), SHARED)
}

#[track_caller]
fn assert_holds(columns: &str, quantities: &[f64]) {
    let values = puts(columns);
    assert_eq!(values.0.len(), quantities.len(), "{columns}: {}", values.text());
    for (row, quantity) in values.0.iter().zip(quantities) {
        let is_right = matches!(row[0], Value::Number(value) if (value - quantity * PUT).abs() < 1e-9);
        assert!(is_right, "{columns}: {}", row[0].text());
    }
}

/// The first row stands, and the last has the message.
#[track_caller]
fn assert_last_says(columns: &str, part: &str) {
    let rows = puts(columns).0;
    assert!(matches!(rows[0][0], Value::Number(_)), "{columns}: {}", rows[0][0].text());
    assert_says(rows[rows.len() - 1][0].clone().into(), part);
}

#[test]
fn a_column_of_sides_is_the_side_whatever_its_header() {
    for header in
        ["Side", "Action", "Long Short", "Trans Code", "Position", "Pos", "Kind", "Sides", "Remarks", "Q7", ""]
    {
        for (buy, sell) in [
            ("Buy to Open", "SELL_TO_OPEN"),
            ("BTC", "STO"),
            ("Long", "Short"),
            ("Buy to Cover", "Sell Short"),
            ("BOT", "SLD"),
            ("B", "S"),
            ("L", "S"),
        ] {
            assert_holds(&format!("Qty,{header}|2,{sell}|3,{buy}|5,"), &[-2.0, 3.0, 5.0]);
            assert_holds(&format!("Qty,{header}|-2,{sell}|3,{buy}"), &[-2.0, 3.0]);
        }
    }
    assert_holds("Trans Code|STO", &[-1.0]);
    assert_holds("L/S|S", &[-1.0]);
    assert_eq!(book("Type,Call/Put|Sell,put", SHARED), puts("side|sell"));
}

#[test]
fn a_ticker_a_size_or_an_opinion_is_no_side() {
    for columns in [
        "Ticker|S|S",
        "Symbol|B|S",
        "Underlying|L|STO",
        "Coin|BTC|BTC",
        "Short Name|S|B",
        "Size|S|L",
        "Cap|S|L",
        "Analyst Rating|Sell|Buy",
        "Term|Short|Long",
        "Notes|sell|ask first",
        "Action|Hold|Roll",
    ] {
        assert_holds(columns, &[1.0, 1.0]);
    }
    assert_holds("Q7|S|M|L", &[1.0; 3]);
    assert_holds("Q7|S|AAPL|MSFT", &[1.0; 3]);
    assert_holds("Qty,Q7|-2,BTC", &[-2.0]);
}

#[test]
fn a_column_that_may_mark_sales_is_an_error_unless_the_book_has_signs() {
    for (header, cell) in [("Q7", "S"), ("Direction", "-1"), ("Action", "Sell Put"), ("Is Short", "yes")] {
        assert_says(puts(&format!("Qty,{header}|2,{cell}")), "may mean side");
        assert_holds(&format!("Qty,{header}|-2,{cell}"), &[-2.0]);
        assert_holds(&format!("B/S,{header}|B,{cell}"), &[1.0]);
    }
    assert_says(puts("Qty,Q7|-2,Short|3,Short"), "may mean side");
    assert_holds("Qty,Action|-2,Short|3,Short", &[-2.0, -3.0]);
}

#[test]
fn a_header_that_means_a_quantity_is_one() {
    let headers = "# of Contracts,No. of contracts,Net Quantity,Contracts,Lots,Pos,Net Pos,Open Qty,NETQTY,numContracts,\
        #Contracts,Contracts (#),Number of Options,Contract Count,Position Size,Trade size,Positions,Qty (contracts),\
        Signed Qty,Contracts held,Quantité,Anzahl,N° de contrats,Long/Short Qty";
    for header in headers.split(',') {
        assert_holds(&format!("{header}|-5|2.5"), &[-5.0, 2.5]);
    }
    assert_holds("Lots,Action|5,Sell|(2),", &[-5.0, -2.0]);
    assert_last_says("Lots|5|5 lots", "quantity under \"Lots\" is \"5 lots\"");
    // A sum under it is no trade.
    assert_eq!(book("type,Net Qty|put,1|,1", SHARED).0[1], [Value::Blank]);
}

#[test]
fn a_header_that_may_count_something_else_is_no_quantity() {
    let headers = "Contract Size,Lot Size,Bid Size,Ask Qty,Volume,Open Interest,Multiplier,Notional,Contract No,Lot #,\
        Position ID,Pos No.,Position Delta,Position Value,Net Position ($),Shares per contract,% of Position,Count,Open,Net";
    for header in headers.split(',') {
        assert_holds(&format!("{header}|100"), &[1.0]);
    }
    assert_holds("Holding,Buy,Sell|Puts of May,5.5,5.6", &[1.0]);
    for header in ["Size", "Shares", "No. of shares", "Lots (000s)", "Desk Qty", "Short", "Sold"] {
        assert_says(puts(&format!("{header}|5")), "may mean quantity");
        assert_holds(&format!("{header},Contracts|5,2"), &[2.0]);
    }
}

#[test]
fn a_name_or_an_option_outranks_them() {
    assert_holds("Side,Action,Qty,Contracts,Short Qty|buy,Sell,2,7,9", &[2.0]);
    assert_eq!(book("type,Action,Net Qty|put,Sell,7", &format!("{SHARED}; side=buy; qty=2")), puts("qty|2"));
}

#[test]
fn an_odd_cell_or_a_disagreement_spoils_its_row() {
    assert_last_says("Q7|Sell|Buy|Sel", "in row 4, side under \"Q7\" is \"Sel\"");
    assert_last_says("Action|STO|Expired|Assigned", "\"Assigned\"");
    assert_last_says("Action,Long Short|Sell,Short|Sell,Long", "\"Sell\" under \"Action\", but \"Long\"");
    assert_last_says("Lots,Net Qty|2,2|2,200", "2 under \"Lots\", but 200");
    assert_last_says("Lots,Action|2,Buy|-2,Buy", "quantity is -2");
    let mut trades = cells("type,Action|put,Sell|put,Sell|put,");
    trades.0[3][1] = DIV_0;
    assert_eq!(sheet!("VALUE", trades, OMITTED, OMITTED, OMITTED, SHARED).0[2], [DIV_0]);
}

#[test]
fn long_and_short_quantities_are_netted() {
    for headers in ["Long Qty,Short Qty", "Long,Short", "Qty Bought,Qty Sold", "longQuantity,shortQuantity"] {
        assert_holds(&format!("{headers}|3,|,2|5,1|-,-4|0,0"), &[3.0, -2.0, 4.0, -4.0, 0.0]);
        assert_last_says(&format!("{headers}|3,|,"), "quantity is blank");
        assert_last_says(&format!("{headers}|3,|-3,"), "enter 0 or more");
        assert_last_says(&format!("{headers},Net Qty|3,1,2|3,1,4"), "less the short one is 2");
        assert_last_says(&format!("{headers},Action|,1,Sell|3,,Sell"), "less the short one is 3");
    }
    assert_holds("Short Contracts|2", &[-2.0]);
    assert_holds("Sold Qty,Net Qty|2,3", &[3.0]);
}

#[test]
fn any_layout_gives_the_signed_quantities() {
    const OTHERS: [[&str; 3]; 5] = [
        ["Ticker", "S", "B"],
        ["Multiplier", "100", "10"],
        ["Bid Size", "3", "9"],
        ["Cap", "S", "L"],
        ["Id", "a", "b"],
    ];
    for seed in 0..500 {
        let random = &mut StdRng::seed_from_u64(seed);
        let held: Vec<f64> =
            (0..random.random_range(1..7)).map(|_| f64::from(random.random_range(-9..9)) + 0.5).collect();
        let column = |header: &str, cell: &dyn Fn(f64) -> String| {
            [header.to_owned()].into_iter().chain(held.iter().map(|&held| cell(held))).collect::<Vec<_>>()
        };
        let count = ["Qty", "Lots", "Open Qty", "# Contracts"].choose(random).unwrap();
        let side = ["B/S", "Direction", "Code", "Position"].choose(random).unwrap();
        let words = [["Bought", "Sold"], ["BTO", "STC"], ["long", "SHORT"]].choose(random).unwrap();
        let sides = column(side, &|held| words[usize::from(held < 0.0)].to_owned());
        let mut columns = match random.random_range(0..4) {
            0 => vec![column(count, &|held| held.to_string())],
            1 => vec![column(count, &|held| held.to_string()), sides],
            2 => vec![column(count, &|held| held.abs().to_string()), sides],
            _ => vec![
                column("Long Qty", &|held| held.max(0.0).to_string()),
                column("Short Qty", &|held| (-held).max(0.0).to_string()),
            ],
        };
        for other in OTHERS.iter().filter(|_| random.random()) {
            columns.push(column(other[0], &|held| other[1 + usize::from(held > 3.0)].to_owned()));
        }
        columns.shuffle(random);
        let row = |row: usize| columns.iter().map(|cells| cells[row].as_str()).collect::<Vec<_>>().join(",");
        assert_holds(&(0..=held.len()).map(row).collect::<Vec<_>>().join("|"), &held);
    }
}
