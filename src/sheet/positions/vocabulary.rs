//! The words of brokers' exports. They are apart from `header/synonyms.rs`, where `Premium` or `Side` means otherwise.

use super::kind::Kind;
use crate::sheet::text::words::Words;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Column {
    Symbol,
    Description,
    Underlying,
    /// The kind of security.
    Class,
    /// That, or the type of an option, its side, or the type of the account.
    Type,
    Right,
    Strike,
    Expiry,
    Exercise,
    /// A term that no vanilla has.
    Barrier,
    Quantity,
    /// Contracts, beside a quantity that may count their shares.
    Contracts,
    Long,
    Short,
    /// A quantity where nothing else is one, and otherwise money.
    Amount,
    Side,
    Multiplier,
    /// The multiplier of a column of contracts. India's quantities already include it.
    LotSize,
    Mark,
    Mid,
    Bid,
    Ask,
    Last,
    /// The last price where nothing else is one, and otherwise perhaps what was paid.
    Price,
    Value,
    Spot,
    Currency,
    Account,
    /// Whether the row is a summary or a lot.
    Level,
    Status,
    /// The day on which a lot was bought.
    Opened,
    /// The day of the whole list.
    AsOf,
    /// That, or the day of a trade.
    Date,
    /// What trades have, and some lists of positions too.
    Traded,
    /// What only transactions have.
    Event,
}

/// Each column's headers, in letters alone. Where a row of headers has several, the earliest here is preferred.
#[rustfmt::skip]
pub const HEADERS: &Words<Column> = &[
    ("optionsymbol occsymbol osisymbol occ osi optioncode opra contractsymbol localsymbol tradingsymbol symbol \
      symbolcusip symbolorcusip ticker tickersymbol stocksymbol equitysymbol securitysymbol instrumentsymbol \
      bloombergticker bbgticker bloomberg financialinstrument financialinstrumentdescription instrument instrumentname \
      contract security securityid", Column::Symbol),
    ("description securitydescription equitydescription instrumentdescription contractdescription optiondescription \
      symboldescription securityname investmentname contractname productname name investment holding", Column::Description),
    ("underlying underlyingsymbol underlyingticker underlier underlyer undsymbol undl und rootsymbol root", Column::Underlying),
    ("securitytype sectype assetclass assetcategory assettype instrumenttype producttype investmenttype holdingtype",
        Column::Class),
    ("type product category kind class contracttype positiontype", Column::Type),
    ("putcall callput callorput putorcall right cp pc optiontype opttype cpflag putcallindicator", Column::Right),
    ("strike strikeprice strikepx exerciseprice", Column::Strike),
    ("expiry expiration expirydate expirationdate expdate exp expires maturity maturitydate lasttradingday \
      lasttradingdayorcontractmonth lasttradedateorcontractmonth", Column::Expiry),
    ("exercise exercisestyle exercisetype optionstyle exstyle style", Column::Exercise),
    ("barrier barrierlevel barriertype knockout knockin", Column::Barrier),
    ("netquantity netqty netposition netpos quantity qty position pos positionquantity positionqty positionsize \
      currentquantity currentposition openquantity openqty quantityheld qtyheld totalquantity shares sharesheld \
      ofshares noofshares numberofshares sharescontracts units size", Column::Quantity),
    ("contracts ofcontracts noofcontracts numberofcontracts numcontracts netcontracts lots", Column::Contracts),
    ("long longquantity longqty quantitylong qtylong longposition longpos longcontracts", Column::Long),
    ("short shortquantity shortqty quantityshort qtyshort shortposition shortpos shortcontracts", Column::Short),
    ("amount", Column::Amount),
    ("side longshort longorshort ls buysell buyorsell bs direction quantitydirection positionside action", Column::Side),
    ("multiplier mult contractmultiplier pricemultiplier contractsize sharespercontract pointvalue", Column::Multiplier),
    ("lotsize", Column::LotSize),
    ("mark markprice markpx mtmprice marketprice mktprice mktpx", Column::Mark),
    ("mid midprice midpoint pxmid", Column::Mid),
    ("bid bidprice pxbid", Column::Bid),
    ("ask askprice pxask offer", Column::Ask),
    ("last lastprice lastpx pxlast ltp lasttrade lasttradeprice lasttradedprice currentprice closeprice closingprice \
      close settlementprice settleprice settle", Column::Last),
    ("price shareprice unitprice optionprice pricepershare quote", Column::Price),
    ("marketvalue mktval mktvalue markvalue positionvalue currentvalue endingvalue netliq curval mv totalvalue value",
        Column::Value),
    ("spot spotprice underlyingprice underlyinglastprice underlyinglast underlyingmark underlyingspot underlyingpx \
      undprice undlprice undlast stockprice indexprice", Column::Spot),
    ("currency currencyprimary ccy curr pricecurrency instrumentcurrency", Column::Currency),
    ("clientaccountid accountid accountnumber accountno account acct accountnamenumber accountname portfolio book",
        Column::Account),
    ("levelofdetail datadiscriminator rowtype recordtype level", Column::Level),
    ("status positionstatus", Column::Status),
    ("opendate opendatetime dateopened dateacquired acquired acquireddate acquisitiondate purchasedate lotdate", Column::Opened),
    ("reportdate asof asofdate cobdate positiondate valuationdate businessdate", Column::AsOf),
    ("date", Column::Date),
    ("tradedate tradetime datetime time settlementdate settledate commission commissions fees feescomm commissionsfees \
      order orderid ordernumber",
        Column::Traded),
    ("transactiontype transactiondate transactionid transcode activitydate activitytype rundate exectime execid \
      executionid executiontime timeplaced filled filledtime filltime fillprice poseffect \
      openclose opencloseindicator datesold closeddate proceeds netamount tprice grossrate", Column::Event),
];
/// What a header may have in brackets, besides a currency or another of its spellings.
pub const PLAIN_UNITS: &str = "buy sell shares contracts lots pershare net signed local";
/// Headers that show a US broker, whose options are on 100 shares.
pub const US_HEADERS: &str = "financialinstrument financialinstrumentdescription lasttradingdayorcontractmonth \
    lasttradedateorcontractmonth sectype conid clientaccountid datadiscriminator optioncode bpeffect markvalue plopen \
    pricepaid symbolcusip underlyinglastprice costbasistotal";
/// Words in the header of a column whose Long, Short, Buy or Sell is no side.
pub const NO_SIDES: &str = "term period holding tax rating ratings recommendation consensus analyst signal tick";
/// The tagged sections of Interactive Brokers that list positions. Others repeat them, with dividends or loans.
pub const POSITION_SECTIONS: &str = "openpositions longopenpositions shortopenpositions positions post";

/// Words in a cell that gives the kind of security. The first line that has one of a cell's words decides.
#[rustfmt::skip]
pub const KINDS: &Words<Kind> = &[
    ("fop fsfop optfut futopt", Kind::FutureOption),
    ("future futures fut futidx futstk perpetual", Kind::Future),
    ("warrant warrants war wnt iopt rights", Kind::Warrant),
    ("barrier digital binary asian lookback bermudan touch knock autocall cliquet exotic structured swap swaption forward",
        Kind::Exotic),
    ("cfd cfds", Kind::Cfd),
    ("fx forex", Kind::Currency),
    (COMBINATIONS, Kind::Combination),
    ("option options opt optn optidx optstk vanilla", Kind::Vanilla),
    ("etf etfs etn", Kind::Share),
    ("bond bonds fixed treasury treasuries bill bills note notes cd cds debt convertible", Kind::Bond),
    ("crypto cryptocurrency", Kind::Crypto),
    ("cash money sweep currency", Kind::Cash),
    ("stock stocks stk equity equities eq share shares common cs preferred adr reit fund funds index", Kind::Share),
];
pub const COMBINATIONS: &str =
    "bag combo combination spread vertical calendar diagonal straddle strangle butterfly condor collar";
/// Titles that give the kind of the rows under them.
#[rustfmt::skip]
pub const TITLES: &Words<Kind> = &[
    ("stock stocks equity equities shares etf etfs mutualfunds", Kind::Share),
    ("option options equityoptions stockoptions indexoptions optionpositions calls puts", Kind::Vanilla),
    ("future futures", Kind::Future),
    ("futuresoptions futureoptions optionsonfutures", Kind::FutureOption),
    ("bonds fixedincome corporatebonds municipalbonds treasuries", Kind::Bond),
    ("warrants", Kind::Warrant),
    ("forex", Kind::Currency),
    ("crypto", Kind::Crypto),
];

/// Cells that only a transaction has, in a column of sides, kinds, levels or states.
pub const EVENTS: &str = "buytoopen selltoopen buytoclose selltoclose buytocover bto sto btc stc toopen toclose \
    execution order trade dividend reinvestment assignment expiration deposit withdrawal transfer filled working";
/// Words in the title of a list of transactions.
pub const EVENT_TITLES: &str = "transactions transaction orders executions fills history realized realised";
pub const CLOSED: &str = "closed expired cancelled canceled exercised assigned terminated matured";
pub const LOTS: &str = "lot lots taxlot";
pub const TOTALS: &str = "total totals subtotal subtotals";
/// Words and pairs of words in the label of cash, or of a figure for the whole account.
pub const BALANCES: &str = "cash sweep deposit moneymarket balance overall bpadjustment futuresbp availabledollars liquidating \
    buyingpower pendingactivity";
/// What a column of classes may call a vanilla, beyond [`KINDS`].
pub const OPTION_CLASSES: &str = "call put c p derivative derivatives listed otc";
/// Words in the name of a fund, which may well speak of calls, puts and dates.
pub const FUNDS: &str = "etf etn fund fd fds trust tr strategy write ishares";
/// Symbols that are cash, unless a price or an option shows them to be tickers.
pub const CASH: &str = "cash usd eur gbp cad chf jpy aud";
/// What may stand beside a ticker.
pub const VENUES: &str =
    "us un uw uq equity index stk stock nyse nasdaq nasdaq.nms nms arca amex bats smart nse xnas xnys arcx xase";
/// What marks a future, or an option on one.
pub const FUTURE_MARKS: &str = "fop fut comdty @cme @globex @cbot @ecbot @nymex @comex @nybot @cfe";
/// US indices whose options are European. Those on OEX are American.
pub const US_INDICES: &str = "spx xsp nanos spesg xeo ndx xnd nqx rut mrut rui vix djx mxea mxef";
pub const OTHER_INDICES: &str =
    "sx5e estx50 oesx dax odax ukx smi aex nky n225 hsi xjo nifty banknifty finnifty midcpnifty sensex";
