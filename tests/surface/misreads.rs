//! Files that could pass for something that they are not.

use crate::layouts::{TODAY, assert_same, chain, date, letter, lines, occ, spread};
use crate::markets::*;

#[test]
fn headers_with_marks_and_words_added_are_bids_and_asks() {
    let quotes = chain();
    let both =
        |call: &Listed, put: &Listed| format!("{}|{}|{}|{}", date(call, "%F"), call.strike, spread(call), spread(put));
    for top in [
        "Expiry|Strike|CBid|CAsk|PBid|PAsk",
        "expirDate|strike|cBidPx|cAskPx|pBidPx|pAskPx",
        "exp|k|cbid|cask|pbid|pask",
    ] {
        assert_same(&quotes, lines(top, &quotes, 2, both), TODAY);
    }
    let row = |it: &Listed, _: &Listed| format!("{}|{}|{}|7|{}", date(it, "%F"), it.strike, it.right, spread(it));
    for names in ["last_bid_price|last_ask_price", "Closing Bid Price|Closing Offer Price", "bestBidPx|bestAskPx"] {
        assert_same(&quotes, lines(&format!("expiry|strike|type|last_price|{names}"), &quotes, 1, row), TODAY);
    }
    let unknown = pasted(lines("expiry|strike|type|last|Dealer Bid|Dealer Ask", &quotes, 1, row));
    assert_refused(Formula::new(unknown, TODAY), "\"Dealer Bid\", which may be the bid");
}

#[test]
fn a_strike_may_carry_its_type_or_be_in_thousandths() {
    let quotes = chain();
    type Line = fn(&Listed) -> String;
    let layouts: [(&str, Line); 4] = [
        ("Strike", |it| format!("{:.2}{}", it.strike, letter(it))),
        ("Strike", |it| format!("{} {}", it.right, it.strike)),
        ("cp_flag|strike_price", |it| format!("{}|{}", letter(it), 1000.0 * it.strike)),
        ("symbol|strike_price", |it| format!("{}|{}", occ("XYZ", it), 1000.0 * it.strike)),
    ];
    for (top, cells) in layouts {
        let row = |it: &Listed, _: &Listed| format!("{}|{}|{}", cells(it), date(it, "%F"), spread(it));
        assert_same(&quotes, lines(&format!("{top}|Expiry|Bid|Ask"), &quotes, 1, row), TODAY);
    }
    // Prices in coins, at a spot of 1,000, fall as slowly with the strike.
    let in_coins =
        |it: &Listed| Listed { strike: 10.0 * it.strike.round(), bid: it.bid / 100.0, ask: it.ask / 100.0, ..*it };
    assert_refused(Formula::new(cells(&quotes.iter().map(in_coins).collect::<Vec<_>>()), ""), "same units");
}

#[test]
fn a_premium_beside_a_last_price_is_not_the_price() {
    let quotes = only(&chain(), |quote| quote.bid > 0.0);
    let single: Vec<_> = quotes.iter().map(|it| Listed { bid: it.ask, ..*it }).collect();
    let row =
        |it: &Listed, _: &Listed| format!("{}|{}|{}|{}|{}", date(it, "%F"), it.right, it.strike, 1e3 * it.ask, it.ask);
    assert_same(&single, lines("Expiry|Type|Strike|Premium|Last Price", &quotes, 1, row), TODAY);
}

#[test]
fn a_unit_is_obeyed_or_refused_and_a_date_beats_a_count() {
    let quotes = european_chain(heston, &[35.0, 735.0], 12);
    let counted = |top: &str, days: f64| {
        lines(&format!("{top}|Type|Strike|Bid|Ask"), &quotes, 1, |it, _| {
            format!("{}|{}|{}|{}", it.days / days, it.right, it.strike, spread(it))
        })
    };
    for (top, days) in [
        ("Expiry (weeks)", 7.0),
        ("TTM_weeks", 7.0),
        ("Weeks to Expiry", 7.0),
        ("Maturity [days]", 1.0),
        ("Maturity in days", 1.0),
    ] {
        assert_same(&quotes, counted(top, days), TODAY);
    }
    for top in ["Maturity (BDay)", "Trading Days to Expiry", "TTM_hours"] {
        assert_refused(Formula::new(pasted(counted(top, 1.4)), TODAY), "whose unit is not known");
    }
    let quotes = chain();
    let row = |it: &Listed, _: &Listed| format!("{}|{}|{}", occ("XYZ", it), it.days / 252.0, spread(it));
    assert_same(&quotes, lines("Symbol|Maturity|Bid|Ask", &quotes, 1, row), TODAY);
}

#[test]
fn a_second_ticker_is_named_and_may_be_left_out() {
    let quotes = chain();
    let with_other = |top: &str, row: fn(&str, &Listed) -> String, (own, other): (&str, &str), days: f64| {
        let others = only(&quotes, |it| it.days == days);
        let scaled = |it: &Listed| Listed { strike: 1.5 * it.strike, bid: 1.5 * it.bid, ask: 1.5 * it.ask, ..*it };
        let mut all = lines(top, &quotes, 1, |it, _| row(own, it));
        all.extend(others.iter().map(|it| row(other, &scaled(it))));
        all
    };
    let by_symbol = |root: &str, it: &Listed| format!("{}|{}", occ(root, it), spread(it));
    let by_column =
        |root: &str, it: &Listed| format!("{root}|{}|{}|{}|{}", date(it, "%F"), it.right, it.strike, spread(it));
    for (layout, own) in [
        (with_other("Symbol|Bid|Ask", by_symbol, ("GOOG", "GOOGL"), 35.0), "GOOG"),
        (with_other("Symbol|Bid|Ask", by_symbol, ("A", "AAPL"), 35.0), "A"),
        (with_other("act_symbol|expiration|call_put|strike|bid|ask", by_column, ("^SPX", "SPY"), 63.0), "SPX"),
    ] {
        assert_refused(Formula::new(pasted(layout.clone()), TODAY), &format!("options on both {own} and"));
        assert_same(&quotes, layout, &format!("{TODAY}; underlying={own}"));
    }
    let by_expiry = |it: &Listed, _: &Listed| match it.days {
        35.0 => by_symbol("ABC", it),
        _ => by_symbol("XYZ", &Listed { strike: 2.0 * it.strike, bid: 2.0 * it.bid, ask: 2.0 * it.ask, ..*it }),
    };
    let layout = pasted(lines("Symbol|Bid|Ask", &quotes, 1, by_expiry));
    assert_refused(Formula::new(layout.clone(), TODAY), "both ABC and XYZ");
    assert_refused(Formula::new(layout, &format!("{TODAY}; underlying=DEF")), "no row of chain names");
}

#[test]
fn a_today_that_the_chain_contradicts_gives_no_table() {
    let quotes = chain();
    let under = |title: &str| {
        pasted(lines(&format!("{title}\nSymbol|Bid|Ask"), &quotes, 1, |it, _| {
            format!("{}|{}", occ("XYZ", it), spread(it))
        }))
    };
    for title in [
        "Date: March 3, 2024 at 10:35 PM EST|Bid: 99",
        "Mar 03 2024 @ 20:00 ET",
        "Downloaded from a site as of 03-03-2024 12:00pm CST",
        "Quote date|45354",
    ] {
        assert_refused(
            Formula::new(under(title), "today=2024-02-01"),
            "today is 2024-02-01, but chain is stamped 2024-03-03",
        );
        assert_eq!(Formula::new(under(title), TODAY).item("table").0.len(), 3, "{title}");
    }
    for title in ["Next earnings date: April 25, 2024", "Ex-dividend date|2024-05-10", "Expires Apr 5, 2024 16:00"] {
        assert_eq!(Formula::new(under(title), TODAY).item("table").0.len(), 3, "{title}");
    }
    let mut late = Formula::new(under("XYZ"), "today=2024-04-20");
    late.chain.0.truncate(40);
    assert_refused(late.clone(), "24 of its 38 quotes expired before today");
    let left_out = late.item("leftout");
    assert_eq!((left_out.text().as_str(), left_out.numbers(1)[0]), ("expired", 24.0));
    assert_eq!(left_out.numbers(1).iter().sum::<f64>() + late.item("count").number(), 38.0);
}

#[test]
fn today_picks_one_of_several_days() {
    let quotes = chain();
    let on = |day: &'static str, scale: f64| {
        move |it: &Listed, _: &Listed| {
            format!("{day}|{}|{}|{}|{}|{}", date(it, "%F"), it.right, it.strike, scale * it.bid, scale * it.ask)
        }
    };
    let mut layout = lines("quote_date|expiry|type|strike|bid|ask", &quotes, 1, on("2024-02-29", 1.1));
    layout.extend(quotes.iter().map(|it| on("2024-03-01", 1.0)(it, it)));
    assert_same(&quotes, layout.clone(), TODAY);
    assert_refused(Formula::new(pasted(layout), "today=2024-03-04"), "from 2024-02-29 to 2024-03-01: set today=");
    // The days of last trades pick nothing.
    let traded = |it: &Listed, _: &Listed| on(if it.strike < 95.0 { "2024-01-15" } else { "2024-03-01" }, 1.0)(it, it);
    assert_same(&quotes, lines("trade date|expiry|type|strike|bid|ask", &quotes, 1, traded), TODAY);
}
