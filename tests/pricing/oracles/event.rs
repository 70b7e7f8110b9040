//! A scheduled jump, from its definition.

use penta::{Column, Market, TermTable};

#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub time: f64,
    pub up: f64,
    pub down: f64,
}

impl Event {
    /// What each outcome multiplies the price by, and its chance.
    pub fn outcomes(self) -> [(f64, f64); 2] {
        let (rise, fall) = (self.up.exp(), (-self.down).exp());
        [(rise, (1.0 - fall) / (rise - fall)), (fall, (rise - 1.0) / (rise - fall))]
    }

    /// A table of these alone.
    pub fn table(events: &[Self]) -> TermTable {
        let each = |figure: fn(&Self) -> f64| events.iter().map(figure).collect::<Vec<_>>();
        let columns = [(Column::EventUp, each(|it| it.up)), (Column::EventDown, each(|it| it.down))];
        TermTable::new(&each(|it| it.time), &columns).unwrap()
    }

    pub fn all_in(market: &Market) -> Vec<Self> {
        let Some(table) = market.terms.iter().find(|it| it.column(Column::EventUp).is_some()) else {
            return Vec::new();
        };
        let [ups, downs] = [Column::EventUp, Column::EventDown].map(|column| table.column(column).unwrap());
        (0..ups.len()).map(|row| Self { time: table.years()[row], up: ups[row], down: downs[row] }).collect()
    }
}
