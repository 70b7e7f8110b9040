//! The kinds of holding.

/// Where columns state several, the earliest here counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    FutureOption,
    Future,
    Warrant,
    Exotic,
    Cfd,
    Currency,
    Combination,
    Vanilla,
    Bond,
    Crypto,
    Cash,
    Share,
    Adjusted,
    Unreadable,
    Unknown,
}

impl Kind {
    /// The word for it in a book. `VALUE` must know only the first two.
    pub fn name(self) -> &'static str {
        match self {
            Self::Vanilla => "vanilla",
            Self::Share => "share",
            Self::FutureOption => "future option",
            Self::Future => "future",
            Self::Warrant => "warrant",
            Self::Exotic => "exotic",
            Self::Cfd => "cfd",
            Self::Currency => "currency",
            Self::Combination => "combination",
            Self::Bond => "bond",
            Self::Crypto => "crypto",
            Self::Cash => "cash",
            Self::Adjusted => "adjusted option",
            Self::Unreadable => "unreadable option",
            Self::Unknown => "unknown holding",
        }
    }

    pub fn is_valued(self) -> bool {
        matches!(self, Self::Vanilla | Self::Share)
    }
}
