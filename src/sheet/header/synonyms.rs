//! The vocabulary of headers. A new spelling goes here, and not among the option keys.

use crate::Right;
use crate::sheet::text::words::Words;

/// What a column of a chain, a book or a term table holds. The times come in order of preference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Meaning {
    Strike,
    Bid,
    Ask,
    Price,
    Symbol,
    Type,
    /// The ticker of the underlying.
    Root,
    /// An implied volatility, alone or as one side of a spread.
    Vol,
    BidVol,
    AskVol,
    Forward,
    /// When the quote was made.
    QuoteDate,
    /// A date, or years.
    Expiry,
    Years,
    Days,
}

impl Meaning {
    pub fn is_time(self) -> bool {
        self >= Self::Expiry
    }
}

/// Each meaning's spellings, in letters alone. Where a row of headers has several, the earliest here is used.
#[rustfmt::skip]
pub const SYNONYMS: &Words<Meaning> = &[
    ("strike strikes strikeprice strikepr strikepx strkpric exerciseprice basispreis k", Meaning::Strike),
    ("bid bidprice bidpx bestbid bestbidprice bideod closebid closingbid pxbid geld", Meaning::Bid),
    ("ask askprice askpx bestask bestaskprice askeod closeask closingask pxask brief offer offerprice bestoffer",
        Meaning::Ask),
    ("mid midprice midpoint mark markprice settle settleprice settlepr sttlmpric settlement settlementprice \
      dailysettlementprice optionprice last lastprice lastsale ltp lasttradeprice lasttradedprice latest pxlast \
      premium close closeprice closingprice clspric price marketprice quote", Meaning::Price),
    ("contractsymbol optionsymbol contractname contractid contract instrumentname symbol option optionticker ticker \
      instrument description name code", Meaning::Symbol),
    ("optiontype optiontyp opttype optntp type right callput putcall callorput cp pc cpflag contracttype flag side \
      kind", Meaning::Type),
    ("root optionroot rootsymbol tradingclass underlying underlyingsymbol tckrsymb underlyingticker underlier \
      actsymbol stock stocksymbol undsymbol basesymbol", Meaning::Root),
    ("midiv ivmid midvol volmid markiv ivmark markvol impliedvol impliedvolatility implvol implvolatility impvol iv ivol \
      volatility sigma vol vols", Meaning::Vol),
    ("bidiv ivbid bidimpliedvol bidimpliedvolatility impliedvolbid bidvolatility bidvol volbid", Meaning::BidVol),
    ("askiv ivask askimpliedvol askimpliedvolatility impliedvolask askvolatility askvol volask offervol", Meaning::AskVol),
    ("forward fwd forwardprice fwdprice impliedforward impliedfwd impfwd forwardpx", Meaning::Forward),
    ("quotedate quotedatetime quotetime datadate asof asofdate snapshotdate pricingdate valuationdate businessdate \
      tradedate traddt date datetime timestamp", Meaning::QuoteDate),
    ("expiry expiration expirydate expirationdate expirydt xprydt expdate exdate exp expire expires expiredate \
      expirdate maturity maturitydate verfall", Meaning::Expiry),
    ("years yearstoexpiry yearstoexpiration yearstomaturity timetoexpiry timetoexpiration timetomaturity tte ttm tau \
      t texp yte tenor", Meaning::Years),
    ("dte days daystoexpiry daystoexpiration daystomaturity daystoexp", Meaning::Days),
];
/// Elsewhere these are a side to buy or sell, a kind of barrier, a contract, the days in a year and a dividend's date. Saved
/// books pass over the rest.
pub const ONLY_IN_CHAINS: &str = "side kind contracttype days exdate texp yte tenor";
/// Words that leave a bid or an ask what it is, as in `last_bid_price`.
pub const QUOTE_FILLERS: &str = "last latest best top inside highest lowest close closing eod final current nbbo option \
    opt quote market price px pr premium usd";
/// Words that make one something else, as in `Bid Size`.
pub const NOT_A_PRICE: &str = "size sz qty quantity amount volume vol iv volatility implied time date exch exchange ex \
    condition count orders lots underlying und stock spread change chg delta yield";
/// Units of time that are known, and cannot be counted without a calendar.
pub const UNCOUNTED_UNITS: &str = "bday bdays bd business trading working hours hrs minutes seconds";
/// What marks a header as the calls' or the puts'. Longer marks come before those that they start with.
pub const RIGHT_MARKS: &Words<Right> = &[("calls call ce c", Right::Call), ("puts put pe p", Right::Put)];
/// Units that change nothing.
pub const PLAIN_UNITS: &str = "years yrs y date lots p.a. annual";
/// Longer spellings come before those that they start with.
pub const PERCENTS: &str = "% percentage percent pct";
/// Words that add nothing to a percentage, beside the plain units.
pub const YEARLY: &str = "pa p.a ann ann. annualised annualized yearly per a year annum /yr /year";
/// Words that add nothing to a unit of time, as in `T (in years)` or `DTE (calendar)`.
pub const FILLERS: &str = "in of as a to left remaining expiry expiration maturity number no fraction frac decimal \
    calendar cal act actual yearfrac annualised annualized";
/// Common headers of the user's own that happen to be one slip from a name of Penta's.
pub const COMMON: &str = "date data last lots note mode code cost sort rank time pair size site sid exdate expired";

/// What a column of a history holds. The prices are from `Value` on, from the least to the most fit for returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Series {
    Date,
    Return,
    /// A known column that is not the close, such as the open or the volume.
    Other,
    Value,
    Price,
    Last,
    Settlement,
    Close,
    AdjustedClose,
}

/// Words that tell a series wherever they stand in its header, in the languages of the common downloads.
/// One that ends in `*` stands for all that start so. One in Chinese, Japanese or Korean may be inside a longer word.
#[rustfmt::skip]
pub const KEYWORDS: &Words<Series> = &[
    ("date dates datetime time timestamp unix year datum zeit fecha data dato hora heure tarih tanggal дата время 日期 \
      日付 時間 时间 年月日 날짜 일자", Series::Date),
    ("return returns ret logret* rendement* rendite* rendimento* retorno* rentabilidad* 收益率", Series::Return),
    ("open* high* low* max* min minim* vol volum* turnover prev* prvs prior change* chg var variat* variaci* variaz* \
      variaca* bid ask average avg vwap factor cap shares trades dividend* split* interest ouv* haut bas veille \
      preced* eroff* erster hoch* tief* vortag* umsatz apert* abert* anterior medio otwarcie najw* najn* hoog* laag* \
      hogsta lagsta acilis yuksek dusuk откр* макс* мин* объем 开 開 高 低 量 成交 金额 金額 総額 昨 前日 前收 涨 漲 \
      시가 고가 저가 거래", Series::Other),
    ("value nav level valeur wert valor valore 净值 基準価額", Series::Value),
    ("price prices prc px cours prix kurs preis precio cotizacion preco cotacao prezzo quotazione koers cena fiyat \
      harga цена курс 价格 價格 価格 株価 가격", Series::Price),
    ("last ltp dernier* zuletzt letzter ultimo ultima laatste ostatnio senaste simdi terakhir послед* 最新", Series::Last),
    ("settle*", Series::Settlement),
    ("close closes closing adjclose cls cloture fermeture fermer schluss* cierre chiusura fechamento fecho fechar slot \
      slotkoers zamkniecie stangning* slutkurs sluttkurs lukkekurs kapanis penutupan закрыт* 收盘 收盤 終値 종가",
        Series::Close),
    ("adj adjusted adjclose ajust* aggiust* agg rettific* bereinigt* angepasst* 复权 調整 调整 수정", Series::AdjustedClose),
];
/// The keywords of a row that announces a dividend or a split.
pub const EVENTS: &str = "dividend* div split* splits distribution* ausschuttung* aktiensplit* fractionnement* \
    frazionamento* desdobramento* 分割 配当 股息 배당";
