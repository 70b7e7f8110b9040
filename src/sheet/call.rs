//! One call of a worksheet function: broadcasting, and how failures show in cells.

use super::arguments::{Argument, DIVIDENDS, Form, ITEM, OPTIONS, YEARS};
use super::catalogue::Function;
use super::cell::{Cell, Failure, Outcome, Range, Table};
use super::error_log;
use super::lists::Lists;
use super::options::{Key, Options, passed_on};
use super::row::Row;
use super::terms;
use super::text::words::{self, Words};
use crate::batch::{self, Halt};
use crate::error::refuse;
use crate::limits::{self, MAX_RESULTS};
use std::sync::atomic::{AtomicUsize, Ordering};

/// With `errors=text`, later failures show their code, so that messages cannot exhaust memory.
const MOST_MESSAGES: usize = 10_000;

/// Evaluates a function. Bad input shows in the cells of the result.
pub fn evaluate(function: &Function, arguments: &[Range], limits: batch::Limits) -> Result<Table, Halt> {
    let has_years = function.arguments.iter().any(|argument| argument.key == YEARS.key);
    let is_table =
        |(argument, range): (&Argument, &Range)| has_years && argument.takes_a_table() && terms::is_table(range);
    let tables =
        function.arguments.iter().zip(arguments).rfold(0, |bits, named| bits << 1 | u64::from(is_table(named)));
    let inputs = Inputs {
        function,
        arguments,
        tables,
        options: Options::default(),
        lists: Lists::default(),
        messages: 0.into(),
    };
    let mut call = Call { inputs, limits };
    let outcome = call.inputs.read_options().and_then(|()| if has_years { call.inputs.read_lists() } else { Ok(()) });
    let outcome = outcome.and_then(|()| (function.body)(&call));
    match outcome {
        Err(Failure::Stopped) => Err(Halt::Stopped),
        outcome => Ok(outcome.unwrap_or_else(|failure| Table::single(call.inputs.shown(&failure)))),
    }
}

/// What every cell of a call shares.
pub struct Inputs<'a> {
    function: &'a Function,
    arguments: &'a [Range<'a>],
    /// A bit for each argument in whose place a term table stands.
    tables: u64,
    pub options: Options,
    pub lists: Lists,
    messages: AtomicUsize,
}

impl<'a> Inputs<'a> {
    fn named(&self) -> impl Iterator<Item = (&'a Argument, &'a Range<'a>)> + use<'a> {
        self.function.arguments.iter().zip(self.arguments)
    }

    /// The arguments that are term tables, or those that are not.
    fn split(&self, is_table: bool) -> impl Iterator<Item = (&'a Argument, &'a Range<'a>)> + use<'a> {
        let tables = self.tables;
        self.named()
            .enumerate()
            .filter(move |(place, _)| (tables >> place & 1 == 1) == is_table)
            .map(|(_, named)| named)
    }

    /// The arguments that give a value for each cell or quote.
    pub fn broadcast(&self) -> impl Iterator<Item = (&'a Argument, &'a Range<'a>)> + use<'a> {
        self.split(false).filter(|(argument, _)| matches!(argument.form, Form::Scalar | Form::Quoted))
    }

    pub fn keys(&self) -> &'static [Key] {
        self.function.keys
    }

    fn read_lists(&mut self) -> Outcome<()> {
        self.lists =
            Lists::read(&self.range(&DIVIDENDS), self.split(true).map(|(_, range)| *range), self.options.today)?;
        Ok(())
    }

    /// The cells given for an argument: none if it was omitted, or if the function has no such one.
    pub fn range(&self, argument: &Argument) -> Range<'a> {
        self.named().find(|(known, _)| known.name == argument.name).map(|(_, range)| *range).unwrap_or_default()
    }

    pub fn takes(&self, argument: &Argument) -> bool {
        self.function.arguments.iter().any(|known| known.name == argument.name)
    }

    fn read_options(&mut self) -> Outcome<()> {
        let whole = self.named().filter(|(argument, range)| {
            argument.form == Form::Whole || (argument.form == Form::Scalar && range.cells.len() == 1)
        });
        passed_on(whole.flat_map(|(_, range)| range.cells))?;
        if self.arguments.len() > self.function.arguments.len() {
            refuse!(
                WrongKind,
                "there are {} arguments: this function takes at most {}",
                self.arguments.len(),
                self.function.arguments.len()
            );
        }
        self.options.read(OPTIONS.name, &self.range(&OPTIONS), self.function.keys)
    }

    /// The arguments of one form at a place in their broadcast.
    pub fn row(&'a self, form: Form, row: usize, column: usize) -> Outcome<Row<'a>> {
        passed_on(
            self.broadcast()
                .filter(|(argument, _)| argument.form == form)
                .map(|(_, range)| range.stretched(row, column)),
        )?;
        Ok(Row { inputs: self, row, column })
    }

    /// The rows and columns to which the arguments of one form broadcast.
    pub fn shape(&self, form: Form) -> Outcome<(usize, usize)> {
        let mut shape = [(1, ""); 2];
        for (argument, range) in
            self.broadcast().filter(|(argument, range)| argument.form == form && !range.cells.is_empty())
        {
            for ((size, owner), (given, unit)) in
                shape.iter_mut().zip([(range.rows, "rows"), (range.columns, "columns")])
            {
                if *size == 1 {
                    (*size, *owner) = (given, argument.name);
                } else if given != 1 && given != *size {
                    refuse!(
                        WrongKind,
                        "{} has {given} {unit}, but {owner} has {size}: give both the same number, or one a single value",
                        argument.name
                    );
                }
            }
        }
        let [(rows, tall), (columns, wide)] = shape;
        let rows = if form == Form::Scalar { self.without_blank_end(rows) } else { rows };
        if rows.saturating_mul(columns) > MAX_RESULTS {
            refuse!(
                OutOfRange,
                "{tall} and {wide} make {rows} by {columns} cells, above the limit of {MAX_RESULTS}: select smaller ranges"
            );
        }
        Ok((rows, columns))
    }

    /// The rows of a broadcast without those at its end that are blank throughout, and could give only
    /// errors or are the rest of whole columns. Two stay, or a host would repeat the one down its whole area.
    fn without_blank_end(&self, rows: usize) -> usize {
        let tall = || self.broadcast().filter(|(argument, range)| argument.form == Form::Scalar && range.rows > 1);
        if rows <= 2
            || rows <= Range::WHOLE_COLUMNS
                && tall().all(|(argument, _)| argument.optional || argument.takes_a_table() && self.tables != 0)
        {
            return rows;
        }
        tall().map(|(_, range)| range.filled_rows()).fold(2, usize::max)
    }

    fn shown(&self, failure: &Failure) -> Cell<'static> {
        self.shown_as(failure, None)
    }

    /// The cell that shows a failure, as its message if a trade or else the options say so. The message goes to the log.
    pub fn shown_as(&self, failure: &Failure, show_message: Option<bool>) -> Cell<'static> {
        if let Failure::Refused(error) = failure {
            let count = self.messages.fetch_add(1, Ordering::Relaxed);
            if count < error_log::KEPT {
                error_log::record(format!("{}: {error}", self.function.name));
            }
            if show_message.unwrap_or(self.options.show_messages) && count < MOST_MESSAGES {
                return Cell::Text(error.to_string().into());
            }
        }
        Cell::Error(failure.code())
    }

    fn cell(&self, outcome: Outcome<f64>) -> Cell<'static> {
        outcome
            .and_then(|number| Ok(limits::representable(number)?))
            .map_or_else(|failure| self.shown(&failure), Cell::Number)
    }
}

/// The named results of an analysis.
pub type Items<T> = Words<fn(&T) -> crate::Result<f64>>;

pub struct Call<'a> {
    pub inputs: Inputs<'a>,
    pub limits: batch::Limits<'a>,
}

impl Call<'_> {
    /// A number for each place in the broadcast. Each thread keeps a `State` between its cells.
    pub fn each<State: Default>(&self, value: impl Fn(&mut State, &Row) -> Outcome<f64> + Sync) -> Outcome<Table> {
        self.each_within(self.limits, value)
    }

    /// Calls `work` on each slot with its index, under the call's limits.
    pub fn for_each<T: Send, State: Default>(
        &self,
        slots: &mut [T],
        work: impl Fn(&mut State, usize, &mut T) + Sync,
    ) -> Outcome<()> {
        Ok(batch::for_each(slots, self.limits, work)?)
    }

    fn each_within<State: Default>(
        &self,
        limits: batch::Limits,
        value: impl Fn(&mut State, &Row) -> Outcome<f64> + Sync,
    ) -> Outcome<Table> {
        let inputs = &self.inputs;
        let (rows, columns) = inputs.shape(Form::Scalar)?;
        let mut cells = limits::room_for(rows * columns)?;
        cells.resize(rows * columns, Cell::Blank);
        batch::for_each(&mut cells, limits, |state, index, cell| {
            *cell = inputs
                .cell(inputs.row(Form::Scalar, index / columns, index % columns).and_then(|row| value(state, &row)));
        })?;
        Ok(Table { rows, columns, cells })
    }

    /// The arguments of a function whose result is itself a table, and so cannot broadcast.
    pub fn single(&self) -> Outcome<Row<'_>> {
        if let Some((argument, range)) =
            self.inputs.broadcast().find(|(argument, range)| argument.form == Form::Scalar && range.cells.len() > 1)
        {
            let advice = if self.inputs.takes(&ITEM) { ", or name an item" } else { "" };
            refuse!(
                WrongKind,
                "{} has {} cells, but the result is already a table: give a single value{advice}",
                argument.name,
                range.cells.len()
            );
        }
        self.inputs.row(Form::Scalar, 0, 0)
    }

    /// The items asked for from the analysis that `pick` chooses, or with `item` omitted a table
    /// of all their names and values.
    pub fn items<T>(&self, items: &Items<T>, pick: impl Fn(&Row) -> Outcome<T> + Sync) -> Outcome<Table> {
        if !self.inputs.range(&ITEM).is_unset() {
            // The work is in the analysis, which the cells share.
            return self.each_within(batch::Limits { threads: 1, ..self.limits }, |(), row| {
                Ok(row.word(&ITEM, items)?(&pick(row)?)?)
            });
        }
        let analysis = pick(&self.single()?)?;
        Ok(Table::from_rows(items.iter().map(|(spellings, item)| {
            [Cell::Text(words::name(spellings).into()), self.inputs.cell(item(&analysis).map_err(Failure::from))]
        })))
    }
}
