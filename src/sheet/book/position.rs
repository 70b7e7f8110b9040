//! The side and the quantity of a trade, where neither a header nor the options name them.

use super::quantities::{self, Quantity};
use super::sides::{self, Sides};
use super::{Column, lookalikes};
use crate::error::{Shown, refuse};
use crate::sheet::cell::{Cell, Outcome};
use crate::sheet::keys::Key;
use crate::sheet::text::{Quoted, marks, number, words};
use std::iter::zip;

/// What a column may say of the position.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Side(Sides),
    Quantity(Quantity),
}

impl Role {
    /// `named` is the field that the header names.
    pub fn of(column: Column, named: Option<Key>) -> Option<Self> {
        if named == Some(Key::Side) {
            return None;
        }
        match sides::held_in(column, named.is_some()) {
            Sides::Yes => Some(Self::Side(Sides::Yes)),
            _ if named.is_some() => None,
            sides => {
                quantities::held_in(column).map(Self::Quantity).or((sides != Sides::No).then_some(Self::Side(sides)))
            }
        }
    }

    /// Whether the column is no field, though its header is one or is near one, as `Position` and `Contracts` are.
    pub fn is_sure(self) -> bool {
        !matches!(self, Self::Side(Sides::Perhaps) | Self::Quantity(Quantity::Perhaps))
    }
}

/// The columns that give the position. Those that give the same thing must agree.
#[derive(Default)]
pub struct Position<'a> {
    sides: Vec<Column<'a>>,
    net: Vec<Column<'a>>,
    long: Vec<Column<'a>>,
    short: Vec<Column<'a>>,
}

impl<'a> Position<'a> {
    /// `named` is the column named quantity, and `is_given` says whether a name or the options give a field.
    pub fn new(roles: &[(Column<'a>, Role)], named: Option<Column>, is_given: impl Fn(Key) -> bool) -> Outcome<Self> {
        let all = |wanted: Role| -> Vec<Column<'a>> {
            let key = if matches!(wanted, Role::Side(_)) { Key::Side } else { Key::Quantity };
            roles.iter().filter(|(_, role)| *role == wanted && !is_given(key)).map(|(column, _)| *column).collect()
        };
        let counting = |quantity| all(Role::Quantity(quantity));
        let [net, mut long, mut short] = [Quantity::Net, Quantity::Long, Quantity::Short].map(counting);
        let [bare_long, bare_short] = [Quantity::BareLong, Quantity::BareShort].map(counting);
        if long.is_empty() && short.is_empty() && !bare_long.is_empty() && !bare_short.is_empty() {
            (long, short) = (bare_long, bare_short.clone());
        } else if !net.is_empty() && (long.is_empty() || short.is_empty()) {
            // One half alone cannot be held against the whole.
            (long, short) = Default::default();
        }
        let position = Self { sides: all(Role::Side(Sides::Yes)), net, long, short };

        let has_numbers = |column: &Column| column.cells().any(|cell| number::of(cell).is_some());
        let doubtful = [counting(Quantity::Perhaps), bare_short].concat().into_iter().find(has_numbers);
        if let Some(column) = doubtful.filter(|_| position.net.is_empty() && !position.has_halves()) {
            return lookalikes::refuse(column.header, Key::Quantity);
        }
        let has_negatives = |column: &&Column| column.cells().any(|cell| number::of(cell).is_some_and(|it| it < 0.0));
        let signed = position.net.iter().chain(&named).find(has_negatives);
        // Quantities with signs of their own are not to be overruled by a column that may be a remark.
        let overrules = |column: &&Column| {
            let is_long = |cell: &Cell| number::of(cell).is_some_and(|quantity| quantity > 0.0);
            let mut rows = signed.into_iter().flat_map(|signed| zip(column.cells(), signed.cells()));
            !sides::announces(column.header)
                && rows.any(|(side, quantity)| words::find(words::SIDES, side) == Some(-1.0) && is_long(quantity))
        };
        let lacks_signs = position.sides.is_empty() && !position.has_halves() && signed.is_none();
        let unread = all(Role::Side(Sides::Perhaps));
        match unread.first().filter(|_| lacks_signs).or(position.sides.iter().find(overrules)) {
            Some(column) => lookalikes::refuse(column.header, Key::Side),
            None => Ok(position),
        }
    }

    fn has_halves(&self) -> bool {
        !self.long.is_empty() || !self.short.is_empty()
    }

    /// The side and the quantity in a row, where it gives them.
    pub fn in_row(&self, cells: &[Cell<'a>]) -> Outcome<[Option<(Key, Cell<'a>)>; 2]> {
        let side = agreed(Key::Side, &self.sides, cells, |name, cell| words::read(name, words::SIDES, cell))?;
        let net = agreed(Key::Quantity, &self.net, cells, number::read)?;
        let halves = self.long_less_short(cells)?;
        match (halves, net, side) {
            (None, None, _) if self.has_halves() => {
                let header = Quoted(self.long.iter().chain(&self.short).next().map_or(&Cell::Blank, |it| it.header));
                refuse!(WrongKind, "quantity is blank under {header}: enter a long or a short quantity, or 0")
            }
            (Some(halves), Some((column, net)), _) if halves != net => return not_the_halves(column, halves, cells),
            (Some(halves), _, Some((column, sign))) if halves * sign < 0.0 => {
                return not_the_halves(column, halves, cells);
            }
            _ => {}
        }
        let quantity = net.map(|(_, net)| net).or(halves);
        Ok([
            side.map(|(column, _)| (Key::Side, cells[column.place].clone())),
            quantity.map(|quantity| (Key::Quantity, Cell::Number(quantity))),
        ])
    }

    fn long_less_short(&self, cells: &[Cell]) -> Outcome<Option<f64>> {
        // A statement has a dash on the side that is not held.
        let read = |name: &str, cell: &Cell| if marks::is_no_value(cell) { Ok(0.0) } else { number::read(name, cell) };
        let (long, short) =
            (agreed(Key::Quantity, &self.long, cells, read)?, agreed(Key::Quantity, &self.short, cells, read)?);
        if let Some((column, count)) = long.filter(|(_, count)| *count < 0.0) {
            let (count, header) = (Shown(count), Quoted(column.header));
            refuse!(WrongKind, "quantity is {count} under {header}: enter 0 or more, or head the column quantity");
        }
        let size = |half: Option<(Column, f64)>| half.map_or(0.0, |(_, count)| count.abs());
        Ok(long.or(short).map(|_| size(long) - size(short)))
    }
}

/// The value that these columns give a field in a row, with the first that gives it.
fn agreed<'a>(
    key: Key,
    columns: &[Column<'a>],
    cells: &[Cell],
    read: impl Fn(&str, &Cell) -> Outcome<f64>,
) -> Outcome<Option<(Column<'a>, f64)>> {
    let (name, mut found) = (key.name(), None);
    for &column in columns.iter().filter(|column| !cells[column.place].is_blank()) {
        let cell = &cells[column.place];
        // The longer name is made only for a message.
        let value = read(name, cell).or_else(|_| read(&format!("{name} under {}", Quoted(column.header)), cell))?;
        let (first, known) = *found.get_or_insert((column, value));
        if known != value && first.place != column.place {
            refuse!(
                WrongKind,
                "{name} is {} under {}, but {} under {}: change one of them, or head the right column {name}",
                Quoted(&cells[first.place]),
                Quoted(first.header),
                Quoted(cell),
                Quoted(column.header)
            );
        }
    }
    Ok(found)
}

fn not_the_halves<T>(column: Column, halves: f64, cells: &[Cell]) -> Outcome<T> {
    refuse!(
        WrongKind,
        "the long quantity less the short one is {}, but {} has {}: change one of them, or head the right column \
         quantity",
        Shown(halves),
        Quoted(column.header),
        Quoted(&cells[column.place])
    )
}
