//! Simulated exports in the layouts of brokers and trading systems, against the books that they hold.

use crate::sheet::{Cells, OMITTED, Value, pasted};
use crate::{NOT_AVAILABLE, NUM, VALUE, sheet};
use chrono::{Datelike, Days, NaiveDate};
use rand::rngs::StdRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};

const SHARES: &str = "XYZ|share|||||100|100|100";
const CALLS: &str = "XYZ|vanilla|call|105|2024-06-21|american|-200|4.27|100";
const PUTS: &str = "ABC|vanilla|put|47.5|2024-03-08|american|300|2.44|";

/// Lines of cells between bars.
fn export(text: &str) -> Cells {
    pasted(text.lines().map(|line| line.trim_start().to_owned()))
}

/// The rows under the headers in the same form, or else the message.
fn book(export: Cells, options: &str) -> Vec<String> {
    let Cells(rows) = sheet!("POSITIONS", export, format!("errors=text; {options}").as_str());
    let shown = |value: &Value| match value {
        Value::Blank => String::new(),
        Value::Number(number) => number.to_string(),
        other => other.text(),
    };
    let skipped = usize::from(rows[0].len() > 1);
    rows[skipped..].iter().map(|row| row.iter().map(shown).collect::<Vec<_>>().join("|")).collect()
}

/// An export gives this book, also with its numbers as text and in a larger range.
#[track_caller]
fn assert_book(text: &str, options: &str, expected: &[&str]) {
    assert_eq!(book(export(text), options), expected);
    let as_text = |value| if let Value::Number(number) = value { number.to_string().as_str().into() } else { value };
    let padded =
        |row: Vec<Value>| [vec![Value::Blank], row.into_iter().map(as_text).collect(), vec!["".into()]].concat();
    assert_eq!(book(Cells(export(&format!("\n{text}\n\n")).0.into_iter().map(padded).collect()), options), expected);
}

#[track_caller]
fn assert_refused(text: &str, options: &str, words: &str) {
    let result = book(export(text), options);
    assert!(result.len() == 1 && result[0].contains(words), "{result:?} for {text}");
}

#[test]
fn the_book_has_its_headers_and_value_takes_it() {
    let book = sheet!("POSITIONS", export("Symbol|Qty|Mark\nXYZ|100|100\nXYZ240621P105|-2|7\n912828XX1|5000|99"));
    assert_eq!(book.0[0], export("underlying|contract|type|strike|expiry|exercise|quantity|price|spot").0[0]);
    let values = sheet!("VALUE", book, "price", OMITTED, OMITTED, "spot=100; rate=0; vol=0.2; today=2024-06-21");
    assert_eq!(values.0, [[10_000.0.into()], [(-1000.0).into()], [VALUE]]);
}

#[test]
fn each_brokers_layout_gives_the_same_book() {
    let layouts = [
        // Schwab.
        "Positions for account Sample as of 04:00 PM ET, 01/05/2024

         Symbol|Description|Qty (Quantity)|Price|Price Chng % (Price Change %)|Mkt Val (Market Value)|Security Type
         XYZ|XYZ PUTNAM CALLAWAY CORP|100|$100.00|1%|$10,000.00|Equity
         XYZ 06/21/2024 105.00 C|CALL XYZ CORP $105 EXP 06/21/24|-2|$4.27|1%|-$854.00|Option
         ABC 03/08/2024 47.50 P|PUT ABC CORP $47.5 EXP 03/08/24|3|$2.44|1%|$732.00|Option
         Cash & Cash Investments|--|--|--|--|$500.00|Cash and Money Market
         Account Total|--|--|--|--|$10,378.00|--",
        // Fidelity's positions, where Cash is a type of account.
        "Account Number|Symbol|Description|Quantity|Last Price|Last Price Change|Current Value|Average Cost Basis|Type
         Z1|SPAXX**|HELD IN MONEY MARKET||||$412.50||Cash
         Z1|FDRXX**|GOVERNMENT RESERVES|1,200|$1.00||$1,200.00||Cash
         Z1|XYZ|XYZ CORP|100|$100.00|+$1.00|$10,000.00|$80.00|Cash
         Z1| -XYZ240621C105|XYZ JUN 21 2024 $105 CALL|-2|$4.27|-$0.10|($854.00)|$5.00|Margin
         Z1| -ABC240308P47.5|ABC MAR 08 2024 $47.50 PUT|3|$2.44|-$0.10|$732.00|$5.00|Cash
         Z1|Pending Activity|||||$-50.00
         Date downloaded 01/05/2024 4:00 PM ET",
        // Fidelity's statement.
        "Account Type|Account #|Ending mkt Value
         Sample|X00000000|9878
         Symbol/CUSIP|Description|Quantity|Price|Beginning Value|Ending Value
         X00000000
         Stocks
         XYZ|XYZ CORP|100|100|9000|10000
         SubTotal of Stocks|||||10000
         Options
         |CALL (XYZ) XYZ CORP CL C SER 1 JUN 21 24 $105 (100 SHS)|-2|4.27|0|-854
         |PUT (ABC) ABC COVERED CALL MAR 08 24 $47.5 (100 SHS)|3|2.44|0|732",
        // E*TRADE, with its lots shown.
        "Symbol|Security type(s)|Sort by
         |All|Symbol
         Symbol|Last Price $|Change %|Qty #|Price Paid $|Value $
         XYZ|100|0|100|80|10000
         01/05/2023|100|0|60|70|6000
         44990|100|0|40|95|4000
         XYZ Jun 21 '24 $105 Call|4.27|0|-2|5|-850
         ABC Mar 08 '24 $47.5 Put|2.44|0|3|1|600
         CASH|1|0|500|1|500
         TOTAL|||||10250",
        // Interactive Brokers' statement, whose other sections have quantities too.
        "Statement|Header|Field Name|Field Value
         Statement|Data|Period|January 5, 2024
         Open Positions|Header|DataDiscriminator|Asset Category|Currency|Symbol|Quantity|Mult|Cost Price|Close Price|Value
         Open Positions|Data|Summary|Stocks|USD|XYZ|100|1|80|100|10000
         Open Positions|Data|Lot|Stocks|USD|XYZ|60||70|100|6000
         Open Positions|Data|Lot|Stocks|USD|XYZ|40||95|100|4000
         Open Positions|Total||Stocks|USD||100||||10000
         Open Positions|Data|Summary|Equity and Index Options|USD|XYZ 21JUN24 105 C|-2|100|5|4.27|-854
         Open Positions|Data|Summary|Equity and Index Options|USD|ABC 08MAR24 47.5 P|3|100|1|2.44|732
         Forex Balances|Header|Asset Category|Currency|Description|Quantity|Close Price
         Forex Balances|Data|Forex|USD|EUR|1000|1.09
         Trades|Header|DataDiscriminator|Symbol|Date/Time|Quantity|T. Price
         Trades|Data|Order|XYZ|2024-01-05, 10:00:00|40|95",
        // Its flex query, with a summary after its lot.
        "AssetClass|Symbol|UnderlyingSymbol|Multiplier|Strike|Expiry|Put/Call|ReportDate|Quantity|MarkPrice|Side|LevelOfDetail
         STK|XYZ||1||||20240105|100|100|Long|SUMMARY
         OPT|XYZ   240621C00105000|XYZ|100|105|20240621|C|20240105|-2|4.27|Short|LOT
         OPT|XYZ   240621C00105000|XYZ|100|105|20240621|C|20240105|-2|4.27|Short|SUMMARY
         OPT|ABC   240308P00047500|ABC|100|47.5|20240308|P|20240105|3|2.44|Long|LOT
         Total|||301|257.5|60721550||80960420|99|110.98",
        // Its Trader Workstation.
        "Financial Instrument|Position|Avg Price|Last|Market Value
         XYZ NASDAQ.NMS|100|80|100.00|10,000
         XYZ Jun21'24 105 CALL @AMEX|-2|5|C4.27|-854
         ABC    MAR2024 47.5 P [ABC   240308P00047500 100]|3|1|2.44|732
         ABC Mar08'24 50 PUT|||3.10|
         USD CASH||||500",
        // thinkorswim's account statement.
        "Account Trade History
         |Exec Time|Spread|Side|Qty|Pos Effect|Symbol|Price
         |1/5/24 09:31:12|STOCK|BUY|+40|TO OPEN|XYZ|95
         Equities
         Symbol|Description|Qty|Trade Price|Mark|Mark Value
         XYZ|XYZ CORP|+100|80|100|$10,000.00
         Options
         Symbol|Option Code|Exp|Strike|Type|Qty|Trade Price|Mark|Mark Value
         XYZ|XYZ240621C105|21 JUN 24|105|CALL|-2|5|4.27|($854.00)
         ABC|ABC240308P47.5|8 MAR 24|47.5|PUT|+3|1|2.44|$732.00
         |OVERALL TOTALS|||||||($122.00)
         Profits and Losses
         Symbol|Description|P/L Open|P/L %|P/L Day|P/L YTD|Mark Value
         XYZ|XYZ CORP|$2,146.00|1%|$5.00|$50.00|$9,146.00",
        // Its position statement.
        "Instrument|Qty|Days|Trade Price|Mark|P/L Open|BP Effect
         XYZ|+100||80|100|$0.00|$0.00
         XYZ CORP|+100||80|100|$0.00|
         100 21 JUN 24 105 CALL|-2|168|5|4.27|$0.00|
         ABC|||||$0.00|$0.00
         100 (Weeklys) 8 MAR 24 47.5 PUT|+3|63|1|2.44|$0.00|
         100 (Weeklys) 8 MAR 24 50 PUT|0|63|.00|3.10|$0.00|

         Cash & Sweep Vehicle|$500.00
         OVERALL P/L YTD|($12.00)
         AVAILABLE DOLLARS|700",
        // tastytrade, with a mark for the whole position.
        "Symbol|Type|Quantity|Exp Date|Strike Price|Call/Put|Mark|Bid (Sell)|Ask (Buy)
         ||||$||$|$|$
         XYZ|STOCK|100||0||10,000.00|99.99|100.01
         XYZ   240621C00105000|OPTION|-2|Jun 21, 2024|105|Call|-854|4.25|4.29
         ABC   240308P00047500|OPTION|3|Mar 8, 2024|47.5|Put|732|2.42|2.46",
        // Vanguard, with transactions after its positions.
        "Account Number|Investment Name|Symbol|Shares|Share Price|Total Value
         1|XYZ TOTAL MARKET|XYZ|100|100|10000
         1|CASH SWEEP|null|75|1|75
         1|CALL XYZ CORP $105 EXP 06/21/24|XYZ 240621 C 105.00|-2|4.27|-854
         1|PUT ABC CORP $47.50 EXP 03/08/24|ABC 240308 P 47.50|3|2.44|732
         Account Number|Trade Date|Transaction Type|Investment Name|Symbol|Shares|Share Price
         1|2024-01-05|Buy|XYZ TOTAL MARKET|XYZ|40|95",
        // A trading system, with sides and prices for a contract.
        "Trade ID|Trade Date|Underlying|Instrument|Strike|Expiry|Pos.|Contracts|Contract Size|Premium|Price|Market Value|Status
         1|2023-11-02|XYZ|Stock|||Long|100|1|80|100|10000|Open
         2|2023-12-04|XYZ|Call|105|45464|Short|2|100|500|427|854|Open
         3|2023-12-05|ABC|Put|47.5|2024-03-08T16:00:00-05:00|Long|3|100|100|244|732|Open
         4|2023-12-06|ABC|Put|50|2024-03-08|Long|9|100|100|310|2790|Closed",
        // A clearer, with two columns of quantities.
        "Ticker|Long Qty|Short Qty|Settlement Price
         XYZ US Equity|100|0|100
         XYZ US 06/21/24 C105 Equity|1|3|4,27
         ABC US 03/08/24 P47.5 Equity|3||2,44
         Grand Total|104|3",
        // A pivot table, which names each underlying once.
        "Underlying|Type|Strike|Maturity|Units|Lots|Multiplier|Mid
         XYZ|Stock|||100|||100
         |Short Call|105|21.06.2024|200|2|100|4.27
         XYZ Total||||300
         ABC|Long Put|47.5|08.03.2024|300|3|100|2.44",
    ];
    for layout in layouts {
        assert_book(layout, "", &[SHARES, CALLS, PUTS]);
    }
}

/// Brokers' names for an option, with the marks that [`named`] fills in.
const NAMES: [&str; 18] = [
    "@  %y%m%d^~",
    " -@%y%m%d^#",
    ".@%y%m%d^#",
    "@ %y%m%d^#",
    "@ %y%m%d ^ #",
    "@_%m%d%y^#",
    "@%-d%b%y^#",
    "@ %m/%d/%Y # ^",
    "@ %d%b%y # ^",
    "@ %b%d'%y # ^^",
    "@ %b %d '%y $# ^^",
    "@ %b %d %Y # ^^",
    "@ US %m/%d/%y ^# Equity",
    "@ 100 (Weeklys) %-d %b %y # ^^",
    "@ %-m/%-d/%Y ^^ $#",
    "@ $# %-d %b %y ^^ 100",
    "^^ (@) PUTNAM CALL 3 INC %b %d %y $# (100 SHS)",
    "^^ @ # EXP %m-%d-%y",
];

fn named(form: &str, root: &str, date: NaiveDate, right: &str, strike: f64) -> String {
    let parts = [
        ("%Y", date.year().to_string()),
        ("%y", (date.year() % 100).to_string()),
        ("%m", format!("{:02}", date.month())),
        ("%-m", date.month().to_string()),
        ("%b", "JanFebMarAprMayJunJulAugSepOctNovDec"[3 * date.month0() as usize..][..3].to_owned()),
        ("%d", format!("{:02}", date.day())),
        ("%-d", date.day().to_string()),
        ("^^", right.to_uppercase()),
        ("^", right[..1].to_uppercase()),
        ("@", root.to_owned()),
        ("#", strike.to_string()),
        ("~", format!("{:08}", strike * 1000.0)),
    ];
    parts.iter().fold(form.to_owned(), |name, (mark, part)| name.replace(mark, part))
}

#[test]
fn random_books_are_read_back_with_any_names_columns_and_order() {
    const TICKERS: [&str; 16] =
        ["C", "P", "T", "F", "MAR", "PUTW", "CASH", "BRK.B", "SUN", "DE", "NA", "EXP", "BTC", "LOT", "SUM", "S"];
    for seed in 0..1500 {
        let random = &mut StdRng::seed_from_u64(seed);
        let (name, signing) = (NAMES[seed as usize % NAMES.len()], random.random_range(0..4));
        let has_terms = random.random_bool(0.3);
        let mut rows: Vec<(Vec<String>, String)> = Vec::new();
        for ticker in TICKERS.choose_multiple(random, 3) {
            let spot = f64::from(random.random_range(2_000..9_000)) / 100.0;
            for leg in 0..3 {
                let count = random.random_range(1..1500) * if random.random() { 1 } else { -1 };
                let date = NaiveDate::from_ymd_opt(2024, 1, 5).unwrap() + Days::new(random.random_range(0..3000));
                let strike = f64::from(random.random_range(20..200)) / 2.0;
                let (right, price) =
                    (*["call", "put"].choose(random).unwrap(), f64::from(random.random_range(1..999)) / 100.0);
                let symbol = named(name, &ticker.replace('.', ""), date, right, strike);
                let (symbol, terms, price, size, row) = match leg {
                    0 => (ticker.to_string(), "||".to_owned(), spot, 1, "share||||".to_owned()),
                    _ => (
                        symbol,
                        format!("{right}|{strike}|{date}"),
                        price,
                        100,
                        format!("vanilla|{right}|{strike}|{date}|american"),
                    ),
                };
                let (long, short, side) = if count > 0 { (count, 0, "Long") } else { (0, -count, "Short") };
                let counts = [format!("{count}|"), format!("{}|{side}", long + short), format!("{long}|{short}")];
                let value = (price * f64::from(count * size)).round();
                let cells = format!("{symbol}|{}|{price}|{value}|1.5|USD|{terms}", counts[signing.min(2)]);
                rows.push((
                    cells.split('|').map(String::from).collect(),
                    format!("{ticker}|{row}|{}|{price}|{spot}", count * size),
                ));
            }
        }
        rows.shuffle(random);
        let counts = ["Qty|Notes", "Quantity|Flag", "Long|Short", "Long Qty|Short Qty"][signing];
        let headers = format!("Symbol|{counts}|Last|Market Value|Avg Price|Currency|Type|Strike|Expiry");
        let mut order: Vec<usize> = (0..if has_terms { 10 } else { 7 }).collect();
        order.shuffle(random);
        let lines =
            [headers.split('|').map(String::from).collect()].into_iter().chain(rows.iter().map(|row| row.0.clone()));
        let lines: Vec<String> =
            lines.map(|cells: Vec<String>| order.iter().map(|&at| &*cells[at]).collect::<Vec<_>>().join("|")).collect();
        let expected: Vec<String> = rows.into_iter().map(|row| row.1).collect();
        assert_eq!(book(pasted(lines.clone()), ""), expected, "{lines:#?}");
    }
}

#[test]
fn other_markets_have_their_own_symbols_and_exercise() {
    let cases = [
        ("SPXW  240621P04500000", "", "SPX|vanilla|put|4500|2024-06-21|european|200|4|"),
        ("SPX 06/21/24 P4500 Index", "exercise=american", "SPX|vanilla|put|4500|2024-06-21|european|200|4|"),
        ("OEX 06/21/2024 2,100.00 P", "", "OEX|vanilla|put|2100|2024-06-21|american|200|4|"),
        ("XYZ240621C105", "exercise=E; multiplier=10", "XYZ|vanilla|call|105|2024-06-21|european|20|4|"),
        ("XYZ 10 21 JUN 24 105 CALL", "multiplier=100", "XYZ|vanilla|call|105|2024-06-21|american|20|4|"),
        ("XYZ240621C105000", "", "XYZ|vanilla|call|105|2024-06-21|american|200|4|"),
        ("XYZ/21M24C105:xcbf", "", "XYZ|vanilla|call|105|2024-06-21|american|200|4|"),
        ("BRK B 21JUN24 400 C", "multiplier=100", "BRK B|vanilla|call|400|2024-06-21|american|200|4|"),
        ("VOD LN 03/08/24 C70 Equity", "multiplier=1000", "VOD LN|vanilla|call|70|2024-03-08|american|2000|4|"),
        ("NIFTY24O0323000PE", "multiplier=1", "NIFTY|vanilla|put|23000|2024-10-03|european|2|4|"),
        // Its price is in coins.
        ("BTC-27DEC24-50000-C", "multiplier=1", "BTC|vanilla|call|50000|2024-12-27|european|2||"),
    ];
    for (symbol, options, row) in cases {
        assert_book(&format!("Symbol|Qty|Last\n{symbol}|2|4"), options, &[row]);
    }
    for symbol in
        ["VOD LN 03/08/24 C70 Equity", "NIFTY24O0323000PE", "DAX 21JUN24 18000 C", "SX5E 06/21/24 C4500 Index"]
    {
        assert_refused(&format!("Symbol|Qty\n{symbol}|2"), "", "in row 2, export does not say how many shares");
    }
    assert_refused("Financial Instrument|Position|Currency\nSAP Jun21'24 150 CALL|2|EUR", "", "multiplier=");
    assert_refused("Underlying|Type|Strike|Expiry|Qty|Currency\nXYZ|call|105|2024-06-21|2|USD", "", "multiplier=");
}

#[test]
fn what_cannot_be_valued_keeps_its_row_and_is_named() {
    let cases = [
        ("XYZ1  240621C00105000||", "adjusted option"),
        ("|CALL (XYZ) XYZ CORP JUN 21 24 $105 (150 SHS)|", "adjusted option"),
        ("XYZ 19/100 (US$ 3.61) 21 JUN 24 105 CALL||", "adjusted option"),
        ("XYZ240621C105|||20", "adjusted option"),
        ("XYZ241321C105||", "unreadable option"),
        ("XYZ JUN2024 105 C||", "unreadable option"),
        ("XYZ|XYZ 105 CALL|", "unreadable option"),
        ("XYZ||Option", "unreadable option"),
        ("XYZ|||200", "unreadable option"),
        ("XYZ 21JUN24 105 C DIGITAL||", "unreadable option"),
        ("|CALL OTHER CORP $105 EXP 06/21/24|", "unreadable option"),
        ("NIFTY24JUN23000CE||", "unreadable option"),
        ("XYZ 21 JUN 24 105/110 CALL||", "combination"),
        ("XYZ|XYZ Iron Condor|", "combination"),
        ("XYZ240621C105||Barrier Option", "exotic"),
        ("/ESZ4||", "future"),
        ("ESZ4||", "future"),
        ("ES||FUT", "future"),
        ("./ESZ4 EW4Z4 241227C6000||", "future option"),
        ("ES Jun21'24 5000 CALL @CME||", "future option"),
        ("ES 21JUN24 5000 C||FOP", "future option"),
        ("912828XX1|US TREASURY NOTE 1.375% 10/15/2026|", "bond"),
        ("912828XX1|||0.02", "bond"),
        ("XYZ.WS||", "warrant"),
        ("XYZ||CFD", "cfd"),
        ("EUR.USD||", "currency"),
        ("XYZ||Loan", "unknown holding"),
        ("||", "unknown holding"),
        ("QYLD|NASDAQ 100 COVERED CALL ETF|", "share"),
        ("TLT|20 YEAR TREASURY BOND|Fixed Income|2", "share"),
        ("BFLY|BUTTERFLY NETWORK INC|", "share"),
        ("TTE|TOTAL|", "share"),
        ("VOW3||Stock", "share"),
    ];
    for (cells, contract) in cases {
        let export = export(&format!("Qty|Last|Symbol|Description|Security Type|Value\n7|100|XYZ\n1|2|{cells}"));
        let book = book(export, "");
        assert_eq!(book.get(1).and_then(|row| row.split('|').nth(1)), Some(contract), "{cells}: {book:?}");
        let trade = format!("contract={contract}; spot=1; errors=code");
        assert_eq!(sheet!("VALUE", trade.as_str()) == VALUE.into(), contract != "share", "{contract}");
    }
    assert_book(
        "Symbol|Qty|Mark|Ccy\nXYZ|100|100|USD\nXYZ240621C105|-2|4.27|USD\nSAP|5|140|EUR",
        "",
        &[SHARES, CALLS, "SAP|share in EUR|||||5|140|140"],
    );
}

#[test]
fn a_holding_counts_once_in_each_account() {
    let shares = |count| format!("XYZ|share|||||{count}||");
    let cases: [(&str, &[i32]); 6] = [
        ("Account|Symbol|Qty|Level\nA|XYZ|10|Summary\nA|XYZ|10|Lot\nB|XYZ|6|Lot\nB|XYZ|4|Lot", &[10, 6, 4]),
        ("Account|Symbol|Qty\nA|XYZ|10\nB|XYZ|10", &[10, 10]),
        ("Symbol|Qty|Acquired\nXYZ|10|Various\nXYZ|6|2023-01-05\nXYZ|4|2023-02-06", &[10]),
        ("Symbol|Qty|Acquired\nXYZ|10|2022-01-05\nXYZ|6|2023-01-05\nXYZ|4|2023-02-06", &[10, 6, 4]),
        ("Symbol|Qty\nXYZ|10\nTax Lots\nSymbol|Qty\nXYZ|6\nXYZ|4", &[10]),
        ("Long Positions\nSymbol|Qty\nXYZ|10\nShort Positions\nSymbol|Qty\nXYZ|6", &[10, -6]),
    ];
    for (text, counts) in cases {
        assert_eq!(book(export(text), ""), counts.iter().map(shares).collect::<Vec<_>>(), "{text}");
    }
    let spread = |value| {
        let legs = "XYZ240621C105|1|4|400\nXYZ240621C110|-1|3|-300";
        book(export(&format!("Symbol|Qty|Mark|Value\nXYZ Vertical|1|1|{value}\n{legs}")), "").len()
    };
    assert_eq!([spread(100), spread(250)], [2, 3]);
}

#[test]
fn a_closed_row_gives_only_its_spot() {
    let text =
        "Instrument|Qty|Mark\nSPX\nS&P 500 INDEX|0|4700\n100 21 JUN 24 [AM] 4500 PUT|1|80\n/ES\nE-mini, Jun-24|2|4750
                1/50 JUN 24 (EOM) 4500 PUT|1|80";
    let rows = [
        "SPX|vanilla|put|4500|2024-06-21|european|100|80|4700",
        "/ES|future|||||2|4750|",
        "/ES|future option|||||1|80|",
    ];
    assert_book(text, "", &rows);
}

#[test]
fn signs_and_prices_are_checked() {
    let with = |headers: &str, cells: &str| format!("Symbol|{headers}\nXYZ240621C105|{cells}");
    let row = |rest: &str| format!("XYZ|vanilla|call|105|2024-06-21|american|{rest}|");
    for (headers, cells, rest) in [
        ("Qty|Last|Value", "2|4.27|-854", "-200|4.27"),
        ("Position|Last", "2 Short|4", "-200|4"),
        ("Qty|Term", "2|Short", "200|"),
        ("Qty|Trade Price|Avg Price|Cost|Premium|Price (%)", "2-|5|5|5|5|5", "-200|"),
        ("Qty|Last|Bid|Ask|Mark", "1,000|1|2|3|4", "100000|4"),
        ("Qty|Last|Bid|Ask|Mark", "2|1|2|3|N/A", "200|2.5"),
        ("Qty|Last|Bid|Ask", "2|1|0|0", "200|1"),
    ] {
        assert_book(&with(headers, cells), "", &[&row(rest)]);
    }
    for (headers, cells, words) in [
        ("Qty|Side", "-2|Long", "make the side and the signs agree"),
        ("Qty|Side", "2|Both", "the side in export is \"Both\""),
        ("Qty|Last", "two|4", "the quantity in export is \"two\""),
        ("Qty|Last", "|4", "no quantity for \"XYZ240621C105\""),
        ("Qty|Last", "2|dear", "the price in export is \"dear\""),
        ("Qty|Last|Spot", "2|427|100", "worth at most 105"),
        ("Qty|Last|Value", "200|4.27|854", "give quantities in contracts"),
        ("Qty|Last|Value|Mult", "2|4.27|85.4|100", "shows a multiplier of 10"),
        ("Qty|Strike", "2|110", "the strikes 105 and 110"),
        ("Qty|Type", "2|Put", "both a call and a put"),
    ] {
        assert_refused(&with(headers, cells), "", words);
    }
}

#[test]
fn the_order_of_day_and_month_is_settled_or_asked_for() {
    let with = |dates: &[&str]| {
        let rows = dates.iter().map(|date| format!("\nXYZ|C|105|{date}|1|1"));
        format!("Underlying|Type|Strike|Expiry|Qty|Mult{}", rows.collect::<String>())
    };
    for (dates, options, first) in [
        (&["03/05/2024", "21/06/2024"][..], "", "2024-05-03"),
        (&["03/05/2024", "06/21/2024"], "", "2024-03-05"),
        (&["03/05/2024"], "today=2024-04-01", "2024-05-03"),
        (&["44002"], "epoch=1904", "2024-06-21"),
        (&["20240621"], "epoch=1904", "2024-06-21"),
    ] {
        assert_eq!(book(export(&with(dates)), options)[0], format!("XYZ|vanilla|call|105|{first}|american|1||"));
    }
    assert_refused(&with(&["03/05/2024"]), "", "could have its day or its month first");
    assert_refused(&with(&["45356", "21/06/2024"]), "", "while others became dates");
    assert_book(&with(&["Jun 2024"]), "", &["XYZ|unreadable option|||||1||"]);
}

#[test]
fn transactions_and_tables_that_are_not_understood_are_refused() {
    for text in [
        "Date|Action|Symbol|Quantity|Price|Fees & Comm|Amount\n01/05/2024|Buy|XYZ|100|100|0|-10000",
        "Activity Date|Instrument|Trans Code|Quantity|Price\n1/5/2024|XYZ|Buy|100|100",
        "Action|Symbol|Quantity|Value\nSELL_TO_OPEN|XYZ240621C105|2|854",
        "Date|Description|Amount\n2024-01-05|Bought XYZ|-10000",
        "Symbol|TradeDate|Quantity|TradePrice\nXYZ|20240105|100|100",
        "Symbol|Quantity|ClosePrice|LevelOfDetail\nXYZ|100|100|EXECUTION",
        "Symbol|Quantity|ReportDate\nXYZ|100|20240104\nXYZ|100|20240105",
    ] {
        assert_refused(text, "", "transactions");
    }
    assert_refused("Symbol,Quantity\nXYZ,100", "", "split the text into columns");
    assert_refused("Symbol|Quantity (000s)\nXYZ|1", "", "no row of headers");
    assert_refused("Symbol|Qty|Symbol|Qty\nXYZ|1|ABC|2", "", "a second header \"Qty\"");
    assert_refused(
        "Symbol|Qty|Last\nXYZ|1|9\nSymbol|Held|Last\nABC|2|9",
        "",
        "in row 4, export has a holding under no",
    );
    assert_refused("Symbol|Qty\nXYZ|1", "multiplier=0", "multiplier is 0");
}

#[test]
fn an_error_matters_only_where_it_is_needed() {
    let mut cells = export("Symbol|Description|Qty|Mark|Last\n|XYZ JUN 21 2024 $105 CALL|-2||4.27");
    // A sheet takes -XYZ240621C105 for a formula.
    (cells.0[1][0], cells.0[1][3]) = (Value::Error(29), NOT_AVAILABLE);
    assert_eq!(book(cells.clone(), ""), [CALLS.trim_end_matches("100")]);
    cells.0[1][2] = NOT_AVAILABLE;
    assert_eq!(sheet!("POSITIONS", cells), NOT_AVAILABLE.into());
}

#[test]
fn the_longest_export_is_read_and_a_longer_one_refused() {
    let Cells(mut rows) = export("Symbol|Qty\nXYZ240621C105|1");
    rows.resize(200_000, rows[1].clone());
    assert_eq!(sheet!("POSITIONS", Cells(rows.clone())).0.len(), 200_000);
    rows.push(rows[1].clone());
    assert_eq!(sheet!("POSITIONS", Cells(rows)), NUM.into());
}
