//! The words that functions take, with their short forms.

use super::{Quoted, is_space};
use crate::error::refuse;
use crate::estimation::{Data, FitLaw};
use crate::pricing::TreeView;
use crate::sheet::cell::{Cell, Failure, Outcome};
use crate::{Average, BarrierKind, Dynamics, Exercise, Greek, Horizon, Measure, Model, Right, Sticky, Variance};

/// Each meaning with its spellings, separated by spaces. Messages show the first.
pub type Words<T> = [(&'static str, T)];

pub const RIGHTS: &Words<Right> = &[("call c calls ce", Right::Call), ("put p puts pe", Right::Put)];
/// The sign of a position.
pub const SIDES: &Words<f64> = &[
    (
        "buy b long l bought bot bto btc buytoopen buytoclose buytocover buyopen buyclose buycover openbuy closebuy \
         boughttoopen boughttoclose boughttocover cover buyer purchase purchased youbought kauf achat compra",
        1.0,
    ),
    (
        "sell s short sold sld sto stc selltoopen selltoclose sellshort sellopen sellclose opensell closesell \
         soldtoopen soldtoclose soldshort shortsell shortsale sshort seller sale write written writer yousold verkauf \
         vente venta venda",
        -1.0,
    ),
];
pub const EXERCISES: &Words<Exercise> =
    &[("european e eu eur euro", Exercise::European), ("american a am amer us", Exercise::American)];
pub const MODELS: &Words<Model> = &[
    ("penta pentanomial", Model::Penta),
    ("quad quadrinomial", Model::Quad),
    ("tri trinomial", Model::Tri),
    ("bi binomial", Model::Bi),
    ("nig normalinversegaussian", Model::Nig),
];
pub const HORIZONS: &Words<Horizon> = &[
    ("day d daily", Horizon::Day),
    ("week w weekly", Horizon::Week),
    ("month m monthly", Horizon::Month),
    ("year y yearly annual", Horizon::Year),
    ("expiry maturity", Horizon::Expiry),
];
pub const MEASURES: &Words<Measure> =
    &[("drift", Measure::Drift), ("entropy", Measure::Entropy), ("none", Measure::None)];
pub const STICKY: &Words<Sticky> = &[("moneyness delta", Sticky::Moneyness), ("strike strikes", Sticky::Strike)];
pub const DYNAMICS: &Words<fn(Variance) -> Dynamics> = &[
    ("jumps jump", |_| Dynamics::Jumps),
    ("local localvol localvolatility lv dupire", |_| Dynamics::Local),
    ("stochastic stochasticvol stochasticvolatility stochvol stochasticlocal slv lsv", Dynamics::Stochastic),
];
pub const IMPLIED: &Words<()> = &[("implied", ())];
pub const DATA: &Words<Data> = &[("prices price", Data::Prices), ("returns return logreturns", Data::Returns)];
pub const SHOW_MESSAGES: &Words<bool> = &[("code", false), ("text", true)];
pub const AVERAGES: &Words<Average> =
    &[("arithmetic a arith", Average::Arithmetic), ("geometric g geo geom", Average::Geometric)];
pub const FIT_LAWS: &Words<FitLaw> =
    &[("nig normalinversegaussian", FitLaw::Nig), ("gh ghyp generalisedhyperbolic generalizedhyperbolic", FitLaw::Gh)];
pub const TREE_VIEWS: &Words<TreeView> =
    &[("spot spots", TreeView::Spot), ("value values", TreeView::Value), ("exercise", TreeView::Exercise)];
pub const BARRIER_KINDS: &Words<BarrierKind> = &[
    ("down-out downandout down&out do", BarrierKind::DownOut),
    ("down-in downandin down&in di", BarrierKind::DownIn),
    ("up-out upandout up&out uo", BarrierKind::UpOut),
    ("up-in upandin up&in ui", BarrierKind::UpIn),
];
pub const GREEKS: &Words<Greek> = &[
    ("delta", Greek::Delta),
    ("gamma", Greek::Gamma),
    ("vega", Greek::Vega),
    ("theta", Greek::Theta),
    ("rho", Greek::Rho),
    ("skew skewness", Greek::Skew),
    ("kurt kurtosis", Greek::Kurt),
    ("yieldrho dividendrho phi", Greek::YieldRho),
    ("vanna", Greek::Vanna),
    ("volga vomma", Greek::Volga),
];

/// The letters that tell words apart: case, spaces, dashes and underscores do not.
pub fn letters(text: &str) -> impl Iterator<Item = char> {
    let is_joiner =
        |character: char| is_space(character) || matches!(character, '-' | '_' | '\u{2010}'..='\u{2014}' | '\u{2212}');
    text.chars().filter(move |&character| !is_joiner(character)).map(|character| character.to_ascii_lowercase())
}

/// The first of a meaning's spellings.
pub fn name(spellings: &'static str) -> &'static str {
    spellings.split(' ').next().unwrap_or(spellings)
}

/// Whether a text is one of these spellings.
pub fn has(spellings: &str, text: &str) -> bool {
    let Some(first) = letters(text).next() else { return false };
    spellings
        .split_ascii_whitespace()
        .any(|spelling| spelling.starts_with(first) && letters(spelling).eq(letters(text)))
}

pub fn find_text<T: Copy>(words: &Words<T>, text: &str) -> Option<T> {
    words.iter().find(|(spellings, _)| has(spellings, text)).map(|(_, meaning)| *meaning)
}

pub fn find<T: Copy>(words: &Words<T>, cell: &Cell) -> Option<T> {
    find_text(words, cell.text()?)
}

/// The name of the word in a cell.
pub fn name_of<T>(words: &Words<T>, cell: &Cell) -> Option<&'static str> {
    let text = cell.text()?;
    words.iter().find(|(spellings, _)| has(spellings, text)).map(|(spellings, _)| name(spellings))
}

/// The names as a message lists them: "a, b or c".
pub fn listed<T>(words: &Words<T>) -> String {
    let names: Vec<&str> = words.iter().map(|(spellings, _)| name(spellings)).collect();
    match names.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => names.concat(),
    }
}

/// The name that is spelled most like the cell's text.
pub fn nearest<T>(words: &Words<T>, cell: &Cell) -> &'static str {
    let typed: String = letters(cell.text().unwrap_or("")).take(40).collect();
    let likeness =
        |name: &&str| strsim::normalized_damerau_levenshtein(name, &typed) + strsim::jaro_winkler(name, &typed);
    let names = words.iter().rev().map(|(spellings, _)| name(spellings));
    names.max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or("")
}

/// The meaning of the word in a cell, for the argument `name`.
pub fn read<T: Copy>(name: &str, words: &Words<T>, cell: &Cell) -> Outcome<T> {
    match (find(words, cell), cell) {
        (Some(meaning), _) => Ok(meaning),
        (None, Cell::Error(error)) => Err(Failure::Input(*error)),
        (None, _) => refuse!(WrongKind, "{name} is {}: enter {}", Quoted(cell), listed(words)),
    }
}
