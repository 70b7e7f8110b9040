//! One call of a worksheet function: broadcasting, and how failures show in cells.

use super::arguments::{Argument, CHAIN, DIVIDENDS, Form, ITEM, OPTIONS, RATE, YEARS};
use super::catalogue::Function;
use super::cell::{Cell, Failure, Outcome, Range, Table};
use super::error_log;
use super::lists::Lists;
use super::options::{Options, passed_on};
use super::row::Row;
use super::terms;
use super::text::words::{self, Words};
use crate::Epoch;
use crate::batch::{self, Halt};
use crate::error::refuse;
use crate::limits::{self, MAX_RESULTS};
use std::iter::zip;
use std::sync::atomic::{AtomicUsize, Ordering};

/// With `errors=text`, later failures show their code, so that messages cannot exhaust memory.
const MOST_MESSAGES: usize = 10_000;

/// Evaluates a function on the cells of a workbook whose dates count from `epoch`. Bad input shows in the result.
pub fn evaluate(function: &Function, arguments: &[Range], epoch: Epoch, limits: batch::Limits) -> Result<Table, Halt> {
    let has_years = function.arguments.iter().any(|argument| argument.key == YEARS.key);
    let (tables, mut broadcast): (Vec<Given>, Vec<Given>) = zip(&function.arguments, arguments)
        .partition(|(argument, range)| has_years && argument.takes_a_table() && terms::is_table(range));
    broadcast.retain(|(argument, _)| matches!(argument.form, Form::Scalar | Form::Quoted));
    let (options, (lists, messages)) = (Options::from_epoch(epoch), Default::default());
    let mut call = Call { inputs: Inputs { function, arguments, tables, broadcast, options, lists, messages }, limits };
    let outcome = call.inputs.read(has_years).and_then(|()| (function.body)(&call));
    match outcome {
        Err(Failure::Stopped) => Err(Halt::Stopped),
        outcome => Ok(outcome.unwrap_or_else(|failure| Table::single(call.inputs.shown(&failure, None)))),
    }
}

/// An argument and the cells that were given for it.
type Given<'a> = (&'a Argument, &'a Range<'a>);

/// What every cell of a call shares.
pub struct Inputs<'a> {
    pub function: &'a Function,
    arguments: &'a [Range<'a>],
    /// The arguments in whose place a term table stands.
    tables: Vec<Given<'a>>,
    /// The others that give a value for each cell or quote.
    pub broadcast: Vec<Given<'a>>,
    pub options: Options,
    pub lists: Lists,
    messages: AtomicUsize,
}

impl<'a> Inputs<'a> {
    fn given(&self) -> impl Iterator<Item = Given<'a>> + use<'a> {
        zip(&self.function.arguments, self.arguments)
    }

    fn of_form(&self, form: Form) -> impl Iterator<Item = Given<'a>> {
        self.broadcast.iter().copied().filter(move |(argument, _)| argument.form == form)
    }

    /// The cells given for an argument: none if it was omitted, or if the function has no such one.
    pub fn range(&self, argument: &Argument) -> Range<'a> {
        self.given().find(|(known, _)| known.name == argument.name).map(|(_, range)| *range).unwrap_or_default()
    }

    pub fn takes(&self, argument: &Argument) -> bool {
        self.function.arguments.iter().any(|known| known.name == argument.name)
    }

    /// Reads the options, and for a function that prices its dividends and term tables.
    fn read(&mut self, has_years: bool) -> Outcome<()> {
        let whole = self.given().filter(|(argument, range)| {
            argument.form == Form::Whole || (argument.form == Form::Scalar && range.cells.len() == 1)
        });
        passed_on(whole.flat_map(|(_, range)| range.cells))?;
        let (count, most) = (self.arguments.len(), self.function.arguments.len());
        if count > most {
            refuse!(WrongKind, "there are {count} arguments: this function takes at most {most}");
        }
        self.options.is_for_a_chain = self.takes(&CHAIN);
        self.options.read(OPTIONS.name, &self.range(&OPTIONS), &self.function.keys)?;
        if has_years {
            let tables = self.tables.iter().map(|(_, range)| **range);
            if let Some((_, as_rate)) = self.tables.iter().find(|(argument, _)| argument.key == RATE.key) {
                terms::check_gives_rate(as_rate, tables.clone())?;
            }
            self.lists = Lists::read(&self.range(&DIVIDENDS), tables, self.options.today)?;
        }
        Ok(())
    }

    /// The arguments of one form at a place in their broadcast.
    pub fn row(&'a self, form: Form, row: usize, column: usize) -> Outcome<Row<'a>> {
        passed_on(self.of_form(form).map(|(_, range)| range.stretched(row, column)))?;
        Ok(Row { inputs: self, row, column })
    }

    /// The rows and columns to which the arguments of one form broadcast.
    pub fn shape(&self, form: Form) -> Outcome<(usize, usize)> {
        let mut shape = [(1, ""); 2];
        for (argument, range) in self.of_form(form).filter(|(_, range)| !range.cells.is_empty()) {
            for ((size, owner), (given, unit)) in zip(&mut shape, [(range.rows, "rows"), (range.columns, "columns")]) {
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
        check_size((tall, rows), (wide, columns))?;
        Ok((rows, columns))
    }

    /// The rows of a broadcast without those at its end that are blank throughout, and could give only
    /// errors or are the rest of whole columns. Two stay, or a host would repeat the one down its whole area.
    fn without_blank_end(&self, rows: usize) -> usize {
        let tall = || self.of_form(Form::Scalar).filter(|(_, range)| range.rows > 1);
        if rows <= 2
            || rows <= Range::WHOLE_COLUMNS
                && tall().all(|(argument, _)| argument.optional || argument.takes_a_table() && !self.tables.is_empty())
        {
            return rows;
        }
        tall().map(|(_, range)| range.filled_rows()).fold(2, usize::max)
    }

    /// The cell that shows a failure, as its message if a trade or else the options say so. The message goes to the log.
    pub fn shown(&self, failure: &Failure, show_message: Option<bool>) -> Cell<'static> {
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

    pub fn cell(&self, outcome: Outcome<f64>) -> Cell<'static> {
        outcome
            .and_then(|number| Ok(limits::representable(number)?))
            .map_or_else(|failure| self.shown(&failure, None), Cell::Number)
    }
}

/// Refuses too large a result. Its rows and its columns each come with the argument that sets them.
pub fn check_size((tall, rows): (&str, usize), (wide, columns): (&str, usize)) -> Outcome<()> {
    if rows.saturating_mul(columns) > MAX_RESULTS {
        refuse!(
            OutOfRange,
            "{tall} and {wide} make {rows} by {columns} cells, above the limit of {MAX_RESULTS}: select smaller ranges"
        );
    }
    Ok(())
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

    fn each_within<State: Default>(
        &self,
        limits: batch::Limits,
        value: impl Fn(&mut State, &Row) -> Outcome<f64> + Sync,
    ) -> Outcome<Table> {
        let inputs = &self.inputs;
        let (rows, columns) = inputs.shape(Form::Scalar)?;
        let mut table = Table::blank(rows, columns)?;
        batch::for_each(&mut table.cells, limits, |state, index, cell| {
            let row = inputs.row(Form::Scalar, index / columns, index % columns);
            *cell = inputs.cell(row.and_then(|row| value(state, &row)));
        })?;
        Ok(table)
    }

    /// The arguments of a function whose result is itself a table, and so cannot broadcast.
    pub fn single(&self) -> Outcome<Row<'_>> {
        if let Some((argument, range)) = self.inputs.of_form(Form::Scalar).find(|(_, range)| range.cells.len() > 1) {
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
