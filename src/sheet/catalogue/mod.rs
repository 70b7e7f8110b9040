//! Every worksheet function, declared once. Each host's registration, the VBA module and the
//! function reference are generated from here.
//!
//! Saved workbooks depend on the names, the order of arguments and the option keys: add, but never
//! change or remove.

mod about;
mod contracts;
mod dynamics;
mod estimates;
mod positions;
mod prices;
mod surface;
mod value;
mod views;

use super::arguments::{Argument, OPTIONS};
use super::call::Call;
use super::cell::{Outcome, Table};
use super::options::Key::{self, *};
use once_cell::sync::Lazy;

pub struct Function {
    /// The name after `PENTA.`.
    pub name: &'static str,
    pub summary: &'static str,
    pub arguments: Vec<Argument>,
    /// The keys that its `options` may hold.
    pub keys: Vec<Key>,
    /// Arguments in Excel's spelling, and how the first cell of their result starts.
    pub example: (&'static str, &'static str),
    /// Whether the result depends on the arguments alone.
    pub is_pure: bool,
    pub(super) body: fn(&Call) -> Outcome<Table>,
}

impl Function {
    fn new(name: &'static str, body: fn(&Call) -> Outcome<Table>, summary: &'static str) -> Self {
        Self { name, summary, arguments: Vec::new(), keys: Vec::new(), example: ("", ""), is_pure: true, body }
    }

    fn takes(mut self, arguments: &[Argument]) -> Self {
        self.arguments.extend(arguments);
        self
    }

    /// Adds `options` as the last argument.
    fn options(self, keys: &[Key]) -> Self {
        self.keys(keys).takes(&[OPTIONS])
    }

    fn keys(mut self, keys: &[Key]) -> Self {
        self.keys.extend(keys);
        self
    }

    fn example(self, arguments: &'static str, result: &'static str) -> Self {
        Self { example: (arguments, result), ..self }
    }

    pub fn key_names(&self) -> Vec<&'static str> {
        Key::named(&self.keys).into_iter().map(|(_, key)| key.name()).collect()
    }
}

const PRICING: &[Key] = &[Model, Horizon, Days, Alpha, Measure, Mean, Errors, Today, Close, Epoch];
/// For a price that may depend on the path.
const DYNAMICS: &[Key] = &[Dynamics, Reversion, VolVol, Correlation, Mixing];

pub static CATALOGUE: Lazy<Vec<Function>> = Lazy::new(|| {
    [
        value::functions(),
        positions::functions(),
        prices::functions(),
        contracts::functions(),
        estimates::functions(),
        surface::functions(),
        dynamics::functions(),
        views::functions(),
        about::functions(),
    ]
    .into_iter()
    .flatten()
    .collect()
});
