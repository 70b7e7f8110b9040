//! The arguments of worksheet functions, with the help that a function wizard shows.

use super::keys::Key;

/// How an argument's cells are used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// One value for each cell of the result: a range broadcasts.
    Scalar,
    /// One value for each quote: ranges broadcast against each other, and give one result.
    Quoted,
    /// A range that is read as a whole.
    Whole,
    /// A trade in each row, so that an error in one spoils no other.
    Book,
}

#[derive(Clone, Copy, Debug)]
pub struct Argument {
    pub name: &'static str,
    pub help: &'static str,
    pub optional: bool,
    pub form: Form,
    /// The field of a trade that it gives.
    pub key: Option<Key>,
}

impl Argument {
    const fn new(name: &'static str, help: &'static str) -> Self {
        Self { name, help, optional: false, form: Form::Scalar, key: None }
    }

    const fn key(self, key: Key) -> Self {
        Self { key: Some(key), ..self }
    }

    /// Whether a term table may stand in its place, or give it from elsewhere and leave its place empty.
    pub fn takes_a_table(&self) -> bool {
        matches!(self.key, Some(Key::Rate | Key::Vol))
    }

    pub const fn optional(self) -> Self {
        Self { optional: true, ..self }
    }

    const fn whole(self) -> Self {
        Self { form: Form::Whole, ..self }
    }

    pub const fn required(self) -> Self {
        Self { optional: false, ..self }
    }

    pub const fn quoted(self) -> Self {
        Self { form: Form::Quoted, ..self }
    }

    pub const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }
}

pub const TYPE: Argument = Argument::new("type", "call or put (C or P).").key(Key::Type);
pub const SPOT: Argument = Argument::new("spot", "Today's price of the underlying.").key(Key::Spot);
pub const STRIKE: Argument = Argument::new("strike", "The exercise price.").key(Key::Strike);
pub const YEARS: Argument =
    Argument::new("years", "The time to expiry in years, from 0 to 100. With the option today=, it may be a date.")
        .key(Key::Years);
pub const RATE: Argument = Argument::new("rate", "The yearly riskless rate, continuously compounded: 0.05 for 5%. Or a term table, or empty if one elsewhere gives it.").key(Key::Rate);
pub const VOL: Argument =
    Argument::new("vol", "The yearly volatility: 0.2 for 20%. Or a term table, such as the result of SURFACE.")
        .key(Key::Vol);
pub const SKEW: Argument = Argument::new(
    "skew",
    "The skewness of daily log returns, as SKEW gives it. The option horizon= sets another period. Default 0.",
)
.key(Key::Skew)
.optional();
pub const KURT: Argument =
    Argument::new("kurt", "The excess kurtosis of daily log returns, as KURT gives it. Default 0.")
        .key(Key::Kurt)
        .optional();
pub const YIELD: Argument =
    Argument::new("yield", "The yearly dividend yield, continuously compounded. Default 0.").key(Key::Yield).optional();
pub const EXERCISE: Argument =
    Argument::new("exercise", "european (the default) or american (E or A).").key(Key::Exercise).optional();
pub const STEPS: Argument =
    Argument::new("steps", "The steps of the lattice, up to 100,000. Omit it for the converged value.")
        .key(Key::Steps)
        .optional();
pub const DIVIDENDS: Argument =
    Argument::new("dividends", "Cash dividends in two columns: time in years or date, and amount.").optional().whole();
pub const OPTIONS: Argument = Argument::new(
    "options",
    "Settings as text, such as \"horizon=year; errors=text\", or as two columns of keys and values.",
)
.optional()
.whole();
pub const ITEM: Argument = Argument::new("item", "The result to give. Omit it for a table of them all.").optional();
pub const STEP: Argument = Argument::new("step", "The length of one lattice step in years.").optional();
pub const PRICE: Argument = Argument::new("price", "The option's market price.").key(Key::Price);
pub const GREEK: Argument = Argument::new(
    "name",
    "delta, gamma, vega, theta, rho, yieldrho, vanna, volga, skew or kurt. Vega and rho are per 1.00, and theta is per year.",
);
pub const TIMES: Argument =
    Argument::new("times", "The times in years at which the option may be exercised, besides expiry.").whole();
pub const KIND: Argument = Argument::new("kind", "down-out, down-in, up-out or up-in.").key(Key::Kind);
pub const LEVEL: Argument =
    Argument::new("level", "The barrier. Touching it counts, today's spot too.").key(Key::Level);
pub const FIXINGS: Argument = Argument::new(
    "fixings",
    "The number of even dates still to come, the last at expiry, up to 10,000. Or the word continuous.",
)
.key(Key::Fixings);
pub const WHAT: Argument = Argument::new("what", "spot, value, or exercise (1 where the option is exercised).");
pub const HISTORY: Argument = Argument::new("history", "Prices in a column or row, or dates beside prices. Dates decide the order; without them the oldest price must come first.").whole();
pub const CHAIN: Argument = Argument::new(
    "chain",
    "An option chain as downloaded, with its headers: calls and puts side by side, or one quote to a row.",
)
.whole();
pub const LAW: Argument = Argument::new("law", "nig (normal inverse Gaussian) or gh (generalised hyperbolic).");
pub const MOVES: Argument = Argument::new("moves", "The gross moves of one step: 1.01 for a rise of 1%.").whole();
pub const PROBS: Argument = Argument::new("probs", "The probability of each move.").whole();
pub const GROWTH: Argument = Argument::new("growth", "The gross riskless growth over the step, such as 1.0001.");
pub const MARKET: Argument = Argument::new("market", "The market's prices. Blank and zero ones are skipped.").quoted();
pub const MODEL: Argument = Argument::new("model", "The model's prices, in the same order.").quoted();
pub const TRADES: Argument = Argument {
    form: Form::Book,
    ..Argument::new(
        "trades",
        "A header row of fields, such as type, strike and years, and a trade in each row. Or one trade as text: \"type=put; strike=100; years=1\".",
    )
};
pub const EXPORT: Argument = Argument {
    form: Form::Book,
    ..Argument::new("export", "A broker's list of positions as downloaded, with its headers, titles and totals.")
};
pub const TERMS: Argument = Argument::new(
    "terms",
    "A term table: years or date, with any of rate, yield, vol, skew and kurt. Or the result of SURFACE.",
)
.optional()
.whole();
pub const MOVE: Argument =
    Argument::new("move", "The share by which the spot moves: -0.1 for a fall of 10%. Default 0.").optional();
pub const VOL_MOVE: Argument =
    Argument::new("volmove", "What is added to each trade's volatility: 0.05 for five points. Default 0.").optional();
pub const DAYS: Argument = Argument::new("days", "The calendar days that pass.");

/// What most functions start with.
pub const OPTION: [Argument; 9] = [TYPE, SPOT, STRIKE, YEARS, RATE, VOL, SKEW, KURT, YIELD];
