//! Every worksheet function, with hostile cells in place of some of its arguments.

use crate::sheet::{Cells, OMITTED, Value, call, column, pasted};
use crate::{NUMBERS, assert_inert, assert_safe, for_seeds, pick};
use penta::ffi::{penta_sheet_argument, penta_sheet_function};
use rand::Rng;
use rand::rngs::StdRng;
use std::ffi::CStr;

/// Each function's name, the names of its arguments, and its option keys.
#[allow(unsafe_code)]
fn catalogue() -> Vec<(String, Vec<String>, Vec<String>)> {
    // SAFETY: the library's descriptions are null or live for ever.
    unsafe {
        let text = |pointer| CStr::from_ptr(pointer).to_string_lossy().into_owned();
        let describe = |index| {
            let info = penta_sheet_function(index).as_ref()?;
            let arguments = (0..)
                .map_while(|place| penta_sheet_argument(index, place).as_ref())
                .map(|argument| text(argument.name));
            Some((
                text(info.name),
                arguments.collect(),
                text(info.option_keys).split_whitespace().map(String::from).collect(),
            ))
        };
        (0..).map_while(describe).collect()
    }
}

fn valid(function: &str, argument: &str) -> Cells {
    match (function, argument) {
        ("CALIBRATE", "strike") => column([90.0, 100.0, 110.0]),
        ("CALIBRATE", "price") => column([1.5, 4.6, 10.7]),
        (_, "trades") => Cells(vec![
            ["type", "strike", "spot", "years", "symbol", "price"].map(Value::from).to_vec(),
            vec!["put".into(), 100.0.into(), 100.0.into(), 0.5.into(), "XYZ".into(), 5.0.into()],
        ]),
        (_, "chain") => Cells(vec![
            ["strike", "years", "call", "put"].map(Value::from).to_vec(),
            [95.0, 0.25, 7.45, 1.75].map(Value::from).to_vec(),
            [100.0, 0.25, 4.05, 3.3].map(Value::from).to_vec(),
            [105.0, 0.25, 1.85, 6.05].map(Value::from).to_vec(),
        ]),
        ("SCENARIO", "terms") => Cells(vec![
            ["underlying", "years", "beta", "rate", "vol"].map(Value::from).to_vec(),
            vec!["XYZ".into(), 0.2.into(), 1.2.into(), 0.03.into(), 0.25.into()],
            vec!["ABC".into(), 1.0.into(), 0.8.into(), 0.04.into(), 0.2.into()],
        ]),
        ("SCENARIO", "dividends") => Cells(vec![vec!["XYZ".into(), 0.2.into(), 1.0.into()]]),
        (_, "move" | "volmove") => 0.05.into(),
        (_, "days") => 7.0.into(),
        (_, "export") => pasted(
            ["Symbol|Quantity|Multiplier|Mark|Value", "XYZ240621C105|-2|100|4.27|-854", "XYZ|100|1|100|10000"]
                .map(String::from),
        ),
        ("HESTON" | "LOCALVOL", "terms") => Cells(vec![
            vec!["years".into(), "rate".into(), "diffusion".into(), (-0.1).into()],
            [0.2, 0.03, 0.15, 1.0].map(Value::from).to_vec(),
            [1.0, 0.04, 0.14, 1.5].map(Value::from).to_vec(),
        ]),
        ("LOCALVOL", "level") => 0.9.into(),
        (_, "terms") => Cells(vec![
            ["years", "rate", "vol", "eventup", "eventdown"].map(Value::from).to_vec(),
            [0.2, 0.03, 0.25, 0.04, 0.06].map(Value::from).to_vec(),
            [1.0, 0.04, 0.2, 0.0, 0.0].map(Value::from).to_vec(),
        ]),
        (_, "type") => "put".into(),
        (_, "spot" | "strike") => 100.0.into(),
        (_, "years" | "times" | "step") => 0.5.into(),
        (_, "rate" | "yield") => 0.03.into(),
        (_, "vol") => 0.2.into(),
        (_, "skew") => (-0.4).into(),
        (_, "kurt" | "fixings" | "steps" | "price" | "market" | "model") => 6.0.into(),
        (_, "name") => "vega".into(),
        (_, "kind") => "down-out".into(),
        (_, "level") => 90.0.into(),
        (_, "what") => "value".into(),
        (_, "law") => "nig".into(),
        (_, "history") => column((0..60).map(|day| 100.0 + f64::from(day * day).sin().powi(15))),
        (_, "moves") => column([0.98, 1.0, 1.03]),
        (_, "probs") => column([0.25, 0.5, 0.25]),
        (_, "growth") => 1.001.into(),
        (_, "exercise" | "dividends" | "item") => OMITTED,
        (_, "options") => "errors=text".into(),
        _ => panic!("{function} has a new argument, {argument}: give it a valid value here"),
    }
}

fn hostile_value(random: &mut StdRng) -> Value {
    let long = "=cmd|' /c calc'!A0\n".repeat(500);
    let texts = [
        "",
        " ",
        "call",
        "american",
        "floating",
        "gh",
        "vol",
        "tilt",
        "1,000",
        "1e999",
        "NaN",
        "-",
        "%",
        "2024-02-30",
        "13/13/13",
        "\0",
        "é€😀",
        "=1+1",
        &long,
    ];
    match random.random_range(0..10) {
        0..6 => pick(random, &NUMBERS).into(),
        6 | 7 => pick(random, &texts).into(),
        8 => Value::Bytes(pick(random, &[&b"\xff\xfe"[..], b"put\xc3", b"\xed\xa0\x80"]).to_vec()),
        _ => pick(random, &[Value::Blank, Value::Boolean(true), Value::Error(42), Value::Error(-1)]),
    }
}

fn spoil(random: &mut StdRng, name: &str, keys: &[String], cells: &mut Cells) {
    let words = "nig quad bi expiry year entropy none returns geometric implied strike vols future auto";
    let words: Vec<&str> = words.split(' ').collect();
    match random.random_range(0..10) {
        _ if name == "options" && random.random_bool(0.8) => {
            let setting = |random: &mut StdRng| {
                let value = if random.random_bool(0.5) { pick(random, &words).into() } else { hostile_value(random) };
                vec![pick(random, keys).as_str().into(), value]
            };
            *cells = Cells(vec![setting(random), vec!["errors".into(), "text".into()]]);
        }
        0 => *cells = OMITTED,
        1 | 2 => {
            let (rows, columns) = (random.random_range(1..4), random.random_range(1..4));
            *cells = Cells((0..rows).map(|_| (0..columns).map(|_| hostile_value(random)).collect()).collect());
        }
        _ if cells.0.is_empty() => *cells = hostile_value(random).into(),
        _ => {
            let row = random.random_range(0..cells.0.len());
            let column = random.random_range(0..cells.0[row].len());
            cells.0[row][column] = hostile_value(random);
        }
    }
}

#[test]
fn every_function_survives() {
    for (function, names, keys) in catalogue() {
        let sound: Vec<Cells> = names.iter().map(|name| valid(&function, name)).collect();
        // A book has a row of headers, and its text is no message.
        let is_book = function == "POSITIONS";
        assert!(
            names.is_empty()
                || matches!(call(&function, &sound).0[usize::from(is_book)].last(), Some(Value::Number(_))),
            "{function}"
        );
        let is_price = ["PRICE", "FOURIER", "BERMUDAN", "BARRIER", "ASIAN", "LOOKBACK"].contains(&&*function);
        for_seeds(400, |random| {
            let mut arguments = sound.clone();
            for _ in 0..random.random_range(1..4).min(names.len()) {
                let place = random.random_range(0..names.len());
                spoil(random, &names[place], &keys, &mut arguments[place]);
            }
            arguments.extend(random.random_bool(0.02).then(|| hostile_value(random).into()));
            let result = call(&function, &arguments).0;
            for value in result.iter().flatten() {
                match value {
                    Value::Number(number) => assert!(
                        number.is_finite() && (!is_price || *number >= 0.0),
                        "{function} gave {number}: {arguments:?}"
                    ),
                    Value::Bytes(_) if is_book && result[0].len() > 1 => assert_inert(&value.text()),
                    Value::Bytes(_) => assert_safe(&value.text()),
                    _ => {}
                }
            }
        });
    }
}
