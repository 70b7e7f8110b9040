//! The arguments at one place in a broadcast, read as numbers, words and options.

use super::arguments::*;
use super::call::Inputs;
use super::cell::{Cell, Outcome};
use super::contracts;
use super::fields::Fields;
use super::keys::Key;
use super::text::number;
use super::text::words::{self, Words};
use crate::{Market, Returns, Vanilla};

pub struct Row<'a> {
    pub(super) inputs: &'a Inputs<'a>,
    pub(super) row: usize,
    pub(super) column: usize,
}

impl<'a> Row<'a> {
    pub fn cell(&self, argument: &Argument) -> &'a Cell<'a> {
        self.inputs.range(argument).stretched(self.row, self.column)
    }

    /// A number. An optional one that is not given is 0.
    pub fn number(&self, argument: &Argument) -> Outcome<f64> {
        match self.cell(argument) {
            cell if argument.optional && cell.is_blank() => Ok(0.0),
            cell => number::read(argument.name, cell),
        }
    }

    pub fn word<T: Copy>(&self, argument: &Argument, words: &Words<T>) -> Outcome<T> {
        words::read(argument.name, words, self.cell(argument))
    }

    /// The arguments that are fields of a trade, over the options.
    pub fn fields(&self) -> Outcome<Fields<'a>> {
        let keyed = self.inputs.broadcast.iter().filter_map(|(argument, range)| Some((argument.key?, range)));
        Fields::new(keyed.map(|(key, range)| (key, range.stretched(self.row, self.column))), &self.inputs.options)
    }

    /// The moments, for a function that takes no term table.
    pub fn returns(&self) -> Outcome<Returns> {
        let fields = self.fields()?;
        fields.number(Key::Vol)?;
        fields.returns()
    }

    /// The market. A function that solves for the vol has none.
    pub fn market(&self, fields: &Fields) -> Outcome<Market> {
        fields.check_has_dynamics(|key| self.inputs.options.given(key).is_some())?;
        let market = fields.market(&self.inputs.lists)?;
        if self.inputs.takes(&VOL) {
            fields.check_vol(&market, &self.inputs.lists)?;
        }
        Ok(market)
    }

    /// The call or put that the arguments describe.
    pub fn vanilla(&self) -> Outcome<Vanilla> {
        let fields = self.fields()?;
        Ok(Vanilla::from_parts(contracts::vanilla(&fields)?, self.market(&fields)?, fields.method()?.steps()))
    }
}
