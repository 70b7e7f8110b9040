//! One chain in the layouts of exchanges and brokers. Each must give the plain layout's bits.

use crate::markets::*;
use crate::sheet::{Cells, Value};
use rand::SeedableRng;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;

pub const TODAY: &str = "today=2024-03-01";

pub fn chain() -> Vec<Listed> {
    european_chain(heston, &[35.0, 63.0], 12)
}

pub fn date(quote: &Listed, format: &str) -> String {
    // Every expiry here is a Friday in 2024.
    let (month, name, day) = match quote.days {
        0.0 => ("03", "March", "1"),
        35.0 => ("04", "April", "5"),
        _ => ("05", "May", "3"),
    };
    let parts = [("%F", "%Y-%m-%d"), ("%Y", "20%y"), ("%y", "24"), ("%m", month), ("%B", name), ("%b", &name[..3])];
    let days = [("%d", "0%-d"), ("%-d", day), ("%a", "Fri")];
    parts.into_iter().chain(days).fold(format.to_owned(), |text, (code, value)| text.replace(code, value))
}

pub fn letter(quote: &Listed) -> &'static str {
    if quote.right == "call" { "C" } else { "P" }
}

pub fn occ(root: &str, quote: &Listed) -> String {
    format!("{root}{}{}{:08}", date(quote, "%y%m%d"), letter(quote), 1000.0 * quote.strike)
}

pub fn spread(quote: &Listed) -> String {
    format!("{}|{}", quote.bid, quote.ask)
}

/// Lines of titles and headers, and then a row for each `step` quotes.
pub fn lines(top: &str, quotes: &[Listed], step: usize, row: impl Fn(&Listed, &Listed) -> String) -> Vec<String> {
    top.split('\n').map(String::from).chain(quotes.chunks(step).map(|some| row(&some[0], &some[step - 1]))).collect()
}

pub fn assert_same(quotes: &[Listed], layout: Vec<String>, options: &str) {
    let (top, formula) = (layout[..4].join("\n"), Formula::new(pasted(layout), options));
    let (found, expected) = (formula.item("quotes"), Formula::new(cells(quotes), "").item("quotes"));
    assert!(expected.0.len() > 1 && found == expected, "{top}\ngives {}", found.text());
}

#[test]
fn calls_and_puts_side_by_side() {
    let quotes = chain();
    let old_cboe = |quote: &Listed, month_letters: u8| {
        let letter = char::from(month_letters + date(quote, "%m").parse::<u8>().unwrap() - 1);
        format!(
            "{} {:.2} (XYZ{}{letter}{}-E)|0|{}",
            date(quote, "%y %b"),
            quote.strike,
            date(quote, "%y%d"),
            quote.strike,
            spread(quote)
        )
    };
    let layouts = [
        lines(
            "XYZ (AN INDEX)|100.2\nMar 01 2024 @ 20:00 ET\nCalls|Last Sale|Bid|Ask|Puts|Last Sale|Bid|Ask",
            &quotes,
            2,
            |call, put| format!("{}|{}", old_cboe(call, b'A'), old_cboe(put, b'M')),
        ),
        lines(
            "\nXyz|Last: 100.2\nDate: March 3, 2024|Bid: 100|Ask: 101\nExpiration Date|Calls|Bid|Ask|Strike|Puts|Bid|Ask",
            &quotes,
            2,
            |call, put| {
                let [day, calls, puts] = [date(call, "%a %b %d %Y"), occ("XYZ", call), occ("XYZ", put)];
                format!("{day}|{calls}|{}|{}|{puts}|{}", spread(call), call.strike, spread(put))
            },
        ),
        lines(
            " [QUOTE_DATE]| [EXPIRE_DATE]| [DTE]| [C_BID]| [C_ASK]| [STRIKE]| [P_BID]| [P_ASK]",
            &quotes,
            2,
            |call, put| format!("2024-03-01|{}|1|{}|{}|{}", date(call, "%F"), spread(call), call.strike, spread(put)),
        ),
        lines("days|k|PutBid|CallBid|ask_call|ask_put", &quotes, 2, |call, put| {
            format!("{}|{}|{}|{}|{}|{}", call.days, call.strike, put.bid, call.bid, call.ask, put.ask)
        }),
        lines("Expiry|Puts||Strike|Calls\n|Bid|Offer||Bid.1|Offer.1", &quotes, 2, |call, put| {
            format!("{}|{}|{}|{}", date(call, "%d-%b-%Y"), spread(put), call.strike, spread(call))
        }),
    ];
    layouts.into_iter().for_each(|layout| assert_same(&quotes, layout, TODAY));
}

#[test]
fn one_quote_to_a_row() {
    let quotes = chain();
    let symbols: [fn(&Listed) -> String; 7] = [
        |quote| occ("XYZ   ", quote),
        |quote| occ("O:XYZ", quote),
        |quote| format!(".XYZ{}{}{}", date(quote, "%y%m%d"), letter(quote), quote.strike),
        |quote| format!("XYZ-{}-{}-{}", date(quote, "%-d%b%y").to_uppercase(), quote.strike, letter(quote)),
        |quote| format!("XYZ {} {} {}", date(quote, "%b %d %Y"), quote.strike, quote.right),
        |quote| format!("XYZ US {} {}{} Index", date(quote, "%m/%d/%y"), letter(quote), quote.strike),
        |quote| format!("XYZ_{}_{:.2}{}", date(quote, "%Y%m%d"), quote.strike, letter(quote)),
    ];
    for symbol in symbols {
        let rows = lines("Symbol|Bid|Ask\nXYZ|99.9|100.1", &quotes, 1, |quote, _| {
            format!("{}|{}", symbol(quote), spread(quote))
        });
        assert_same(&quotes, rows, TODAY);
    }
    // Both orders give real dates, but the wrong one gives a weekend.
    for format in ["%Y%m%d", "%m/%d/%Y", "%d.%m.%Y", "%B %-d, %Y"] {
        let row = |quote: &Listed, _: &Listed| {
            format!("{}|{}|{}|9|{}", date(quote, format), letter(quote), quote.strike, spread(quote))
        };
        assert_same(
            &quotes,
            lines("exdate|cp_flag|Strike ($)|Last|best_bid|best_offer\n20240405|XX|0|9|99|101", &quotes, 1, row),
            TODAY,
        );
    }
    for (start, day) in [(45_352.0, 1.0), (1_709_251_200.0, 86_400.0)] {
        let row = |quote: &Listed, _: &Listed| {
            format!("{}|{}|{}|{}", start + day * quote.days, quote.right, quote.strike, spread(quote))
        };
        assert_same(&quotes, lines("expiration|option|strike|bid|ask", &quotes, 1, row), TODAY);
    }
}

#[test]
fn blocks_under_titles() {
    let quotes = chain();
    let mut layout = Vec::new();
    for expiry in quotes.chunk_by(|a, b| a.days == b.days) {
        let side = |right| only(expiry, |quote| quote.right == right);
        let top = format!("Expires {}\nPuts\nStrike|Bid|Ask", date(&expiry[0], "%b %d, %Y"));
        layout.extend(lines(&top, &side("put"), 1, |quote, _| format!("{}|{}", quote.strike, spread(quote))));
        layout.extend(lines("\nBid|Ask|Strike", &side("call"), 1, |quote, _| {
            format!("{}|{}", spread(quote), quote.strike)
        }));
    }
    layout.extend(["Total|50|1200", "Delayed by 15 minutes"].map(String::from));
    assert_same(&quotes, layout, TODAY);
}

#[test]
fn grouped_digits_in_either_convention_and_an_expiry_from_the_options() {
    let large = |quote: Listed| Listed {
        strike: 200.0 * quote.strike,
        bid: (200.0 * quote.bid).round(),
        ask: (200.0 * quote.ask).round() + 0.5,
        ..quote
    };
    let quotes: Vec<_> = chain().into_iter().take(24).map(large).collect();
    for (grouping, decimal) in [(",", "."), (".", ",")] {
        let text = |amount: f64| match (amount as u32 / 1000, amount as u32 % 1000, amount.fract() > 0.0) {
            (0, 0, false) => "-".to_owned(),
            (0, units, is_half) => format!(" {units}{decimal}{}0", 5 * u8::from(is_half)),
            (thousands, units, is_half) => format!(
                " {thousands}{grouping}{units:03}{}",
                if is_half { format!("{decimal}5") } else { String::new() }
            ),
        };
        let row = |call: &Listed, put: &Listed| {
            format!("|75|{}|75", [call.bid, call.ask, call.strike, put.bid, put.ask].map(text).join("|"))
        };
        let layout = lines("CALLS||PUTS\n|BID QTY|BID|ASK|STRIKE|BID|ASK|ASK QTY", &quotes, 2, row);
        assert_same(&quotes, layout, &format!("{TODAY}; expiry=2024-04-05"));
    }
}

#[test]
fn the_order_of_the_rows_changes_no_bit() {
    let mut quotes = chain();
    quotes.push(Listed { ask: quotes[9].ask + 0.01, bid: quotes[9].bid + 0.01, ..quotes[9] });
    let results = |quotes: &[Listed]| ["table", "quotes"].map(|item| Formula::new(cells(quotes), "").item(item));
    let expected = results(&quotes);
    for seed in 0..3 {
        quotes.shuffle(&mut StdRng::seed_from_u64(seed));
        assert_eq!(results(&quotes), expected);
    }
}

#[test]
fn each_quote_that_is_left_out_says_why_and_changes_nothing() {
    let quotes = chain();
    let row = |root: &str, quote: Listed| format!("{}|{}", occ(root, &quote), spread(&quote));
    let sound = lines("contractSymbol|bid|ask", &quotes, 1, |quote, _| row("XYZW", *quote));
    let put = Listed { strike: 90.1, bid: 0.5, ask: 0.6, ..quotes[1] };
    let odd = [
        ("expired", row("XYZW", Listed { days: 0.0, ..put })),
        ("no bid", row("XYZW", Listed { bid: 0.0, ..put })),
        ("no ask", row("XYZW", Listed { ask: 0.0, ..put })),
        ("crossed", row("XYZW", Listed { bid: 0.7, ..put })),
        ("outside the bounds", row("XYZW", Listed { right: "call", ..put })),
        ("outside the bounds", row("XYZW", Listed { bid: 95.0, ask: 96.0, ..put })),
        ("repeated", row("XYZW", quotes[9])),
        ("adjusted", row("XYZ1", put)),
        ("other root", row("XYZ", put)),
    ];
    let count = |report: Cells, reason: &str| report.0.iter().filter(|row| row[9] == Value::from(reason)).count();
    let plain = Formula::new(pasted(sound.clone()), TODAY);
    for (reason, line) in odd {
        let formula = Formula::new(pasted(sound.iter().cloned().chain([line])), TODAY);
        assert_eq!(count(formula.item("quotes"), reason), count(plain.item("quotes"), reason) + 1, "{reason}");
        assert_eq!(formula.item("table"), plain.item("table"), "{reason}");
    }
}

#[test]
fn prices_stand_in_where_the_bids_are_blanked() {
    let quotes: Vec<_> = chain().into_iter().map(|quote| Listed { bid: quote.ask, ..quote }).collect();
    let row = |quote: &Listed, _: &Listed| format!("{}|{}|0|0", occ("XYZ", quote), quote.ask);
    assert_same(&quotes, lines("contractSymbol|lastPrice|bid|ask", &quotes, 1, row), TODAY);
}
