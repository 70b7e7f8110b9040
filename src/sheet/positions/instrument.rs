//! What one row holds, from its names and from the columns beside them.

use super::kind::Kind;
use super::names::{self, has_word};
use super::row::{Figures, Row};
use super::terms::Terms;
use super::vocabulary::{Column, OPTION_CLASSES};
use crate::sheet::cell::Outcome;
use crate::sheet::symbol::{Held, Listing};
use crate::sheet::text::has_digit;

pub struct Instrument {
    pub kind: Kind,
    /// The ticker of a share, or of an option's underlying.
    pub ticker: Option<String>,
    /// Its own name, for where it has no ticker.
    pub name: String,
    pub terms: Option<Terms>,
}

/// All that a row says of what it holds.
struct Evidence<'a> {
    row: &'a Row<'a>,
    figures: &'a Figures,
    symbols: &'a [&'a str],
    /// The symbols, and then the descriptions.
    names: &'a [&'a str],
    underlying: Option<&'a str>,
    /// The names that are those of an option.
    held: Vec<Held>,
    /// The kind that a column or a title gives.
    stated: Option<Kind>,
}

impl Instrument {
    /// `titled` is the kind that a title over the row gives, and `group` the ticker that it stands under.
    pub fn of(row: &Row, figures: &Figures, titled: Option<Kind>, group: Option<&str>) -> Outcome<Self> {
        let [symbols, descriptions, underlyings] =
            [Column::Symbol, Column::Description, Column::Underlying].map(|column| row.names(column));
        let names: Vec<&str> = symbols.iter().chain(&descriptions).map(AsRef::as_ref).collect();
        let evidence = Evidence {
            row,
            figures,
            symbols: &names[..symbols.len()],
            names: &names,
            underlying: underlyings.first().map(AsRef::as_ref),
            held: names.iter().filter_map(|name| Held::parse(name)).collect(),
            stated: row.kind().or(titled),
        };
        let name = names::shown(names.first().copied().or(evidence.underlying).unwrap_or(""));
        let is_option = evidence.is_option();
        let group = group.filter(|group| is_option && evidence.belongs_to(group));
        if let Some(kind) = evidence.other_derivative(is_option, group) {
            return Ok(Self { kind, ticker: evidence.underlying.or(group).map(names::shown), name, terms: None });
        }
        if is_option {
            return evidence.option(name, group);
        }
        let own = match evidence.symbols {
            [] => evidence.underlying.and_then(names::ticker).or_else(|| names::plain_ticker(&names)),
            symbols => names::plain_ticker(symbols),
        };
        let kind = if evidence.is_cash(own.as_deref()) { Kind::Cash } else { evidence.security(own.as_deref()) };
        let ticker = own.or_else(|| names::ticker(&name)).filter(|_| matches!(kind, Kind::Share | Kind::Cash));
        Ok(Self { kind, ticker, name, terms: None })
    }
}

impl Evidence<'_> {
    fn any_name(&self, test: fn(&str) -> bool) -> bool {
        self.names.iter().any(|name| test(name))
    }

    fn has_unknown_class(&self) -> bool {
        self.row.texts(Column::Class).any(|class| names::kind_in(class).is_none() && !has_word(OPTION_CLASSES, class))
    }

    fn is_option(&self) -> bool {
        let is_surely_share = self.stated == Some(Kind::Share) && self.figures.shows(1.0);
        !self.held.is_empty()
            || self.row.right(false).is_some()
            || self.row.is_set(Column::Strike)
            || self.stated == Some(Kind::Vanilla)
            || self.any_name(names::is_like_an_option) && !is_surely_share
    }

    /// Whether an option names no underlying of its own. Those on futures start with their size, such as 1/50.
    fn belongs_to(&self, group: &str) -> bool {
        let is_bare = self.held.iter().any(|held| held.is_bare);
        let is_sized = self.names.first().is_some_and(|name| name.starts_with("1/")) && names::is_future(group);
        self.underlying.is_none() && (self.names.is_empty() || is_bare || is_sized)
    }

    fn other_derivative(&self, is_option: bool, group: Option<&str>) -> Option<Kind> {
        // A share such as MUV2 looks like a future.
        let is_share = !is_option && (self.stated == Some(Kind::Share) || self.figures.shows(1.0));
        let is_future = self.symbols.iter().copied().chain(self.underlying).chain(group).any(names::is_future);
        let is_exotic = self.row.is_set(Column::Barrier)
            || self.row.texts(Column::Exercise).any(|style| names::kind_in(style) == Some(Kind::Exotic));
        // A leg may have the name of its strategy beside it.
        let is_leg =
            !self.held.is_empty() || self.row.size("", Column::Strike).is_ok_and(|it| it.is_some()) || is_share;
        match self.stated {
            _ if is_future && !is_share || self.stated == Some(Kind::Future) => {
                Some(if is_option { Kind::FutureOption } else { Kind::Future })
            }
            Some(kind) if kind < Kind::Combination => Some(kind),
            _ if is_exotic => Some(Kind::Exotic),
            _ if is_leg => None,
            stated => {
                (stated == Some(Kind::Combination) || self.any_name(names::is_combination)).then_some(Kind::Combination)
            }
        }
    }

    fn option(&self, name: String, group: Option<&str>) -> Outcome<Instrument> {
        let root = self.held.iter().find_map(|held| held.root.as_deref());
        let rooted = root.and_then(|root| names::ticker(&format!("{root} Equity")));
        // The root in a description may be the company, as in CALL APPLE $200.
        let is_coded = self.symbols.iter().any(|symbol| has_digit(symbol));
        let ticker = (self.underlying.and_then(names::ticker))
            .or_else(|| rooted.clone().filter(|_| is_coded))
            .or_else(|| names::plain_ticker(self.symbols))
            .or(rooted)
            .or_else(|| self.underlying.map(names::shown))
            .or_else(|| names::plain_ticker(self.names))
            .or(group.map(str::to_owned));
        let Some(terms) = Terms::of(self.row, self.figures, &self.held, ticker.as_deref().unwrap_or(""))? else {
            return Ok(Instrument {
                kind: Kind::Unreadable,
                ticker: ticker.filter(|_| name.is_empty()),
                name,
                terms: None,
            });
        };
        // After a merger or a special dividend, a US root gains a digit.
        let unadjusted = |root: &str| {
            root.strip_suffix(|last: char| last.is_ascii_digit())
                .filter(|_| terms.listing == Listing::Us)
                .map(str::to_owned)
        };
        let kind = if ticker.is_none() && self.row.layout.has_names() {
            Kind::Unreadable
        } else if self.held.iter().any(|held| held.is_adjusted)
            || root.or(ticker.as_deref()).and_then(unadjusted).is_some()
        {
            Kind::Adjusted
        } else if self.held.is_empty() && self.has_unknown_class() {
            Kind::Unknown
        } else {
            Kind::Vanilla
        };
        Ok(Instrument { kind, ticker: ticker.as_deref().and_then(unadjusted).or(ticker), name, terms: Some(terms) })
    }

    /// Cash has a price of 1 or none. With another, CASH is a share.
    fn is_cash(&self, ticker: Option<&str>) -> bool {
        let price = self.figures.price;
        let is_at_par = price == Some(1.0) || price.is_none() && self.stated != Some(Kind::Share);
        let is_named = ticker.map_or_else(|| self.any_name(names::is_balance), names::is_cash_ticker);
        match self.stated {
            Some(Kind::Cash) => is_at_par || is_named || ticker.is_none(),
            _ => is_at_par && is_named,
        }
    }

    /// The kind of what shows no sign of an option. It is a share only where nothing says otherwise.
    fn security(&self, ticker: Option<&str>) -> Kind {
        let Self { row, figures, .. } = self;
        let underlying = self.underlying.and_then(names::ticker);
        let is_dated = self.any_name(names::is_dated);
        let is_unlike_a_share = is_dated
            || ticker.zip(underlying).is_some_and(|(own, underlying)| names::key(own) != names::key(&underlying))
            || row.size("", Column::Multiplier).is_ok_and(|size| size.is_some_and(|size| size != 1.0))
            || row.is_set(Column::Expiry)
            || self.has_unknown_class();
        // A value in the account's currency is still within a factor of a few.
        let is_in_scale = figures.ratio().is_none_or(|ratio| (0.3..3.0).contains(&ratio));
        match (self.stated, self.names.iter().find_map(|name| names::other_kind(name))) {
            (_, Some(kind)) if kind != Kind::Bond => kind,
            (Some(Kind::Crypto), _) => Kind::Crypto,
            // A fund of bonds is filed under fixed income.
            _ if ticker.is_some() && figures.shows(1.0) && !row.is_set(Column::Expiry) => Kind::Share,
            (Some(Kind::Bond), _) | (_, Some(_)) => Kind::Bond,
            _ if figures.shows(100.0) => Kind::Unreadable,
            _ if figures.shows(0.01) => {
                if ticker.is_none() {
                    Kind::Bond
                } else {
                    Kind::Unknown
                }
            }
            _ if self.names.is_empty() && self.underlying.is_none() => Kind::Unknown,
            (Some(Kind::Share), _) if !is_dated => Kind::Share,
            _ if !is_unlike_a_share && (figures.shows(1.0) || ticker.is_some() && is_in_scale) => Kind::Share,
            _ => Kind::Unknown,
        }
    }
}
