//! Whether a column of a book holds a quantity, by the words of its header.

use super::Column;
use crate::sheet::cell::Cell;
use crate::sheet::header::{self, has};
use crate::sheet::text::words::{self, Words};
use crate::sheet::text::{currency, number};

#[derive(Clone, Copy, PartialEq)]
pub enum Quantity {
    Net,
    Long,
    Short,
    /// Only `Long` or `Short`, which is a quantity beside the other.
    BareLong,
    BareShort,
    /// It may as well be something else.
    Perhaps,
}

/// What a word of a header says.
#[derive(Clone, Copy, PartialEq)]
enum Word {
    Count,
    /// A count unless other words make more of it, as in `Position Delta`.
    Holding,
    /// What may be counted, but also numbered or sized: `Lot No` and `Contract Size`.
    Thing,
    /// A thing whose size is a quantity.
    Deal,
    /// It may be those of the underlying.
    Shares,
    Number,
    Size,
    Long,
    Short,
    Filler,
    Unknown,
}

#[rustfmt::skip]
const WORDS: &Words<Word> = &[
    ("qty qtys qnty quantity quantities contracts cts ctrs lots count anzahl menge stuck stueck stuckzahl kontrakte \
      quantite contrats cantidad contratos quantidade qtd qtde quantita aantal antal 数量", Word::Count),
    ("pos posn position positions units holding holdings", Word::Holding),
    ("contract lot option options opt", Word::Thing),
    ("trade order deal leg fill", Word::Deal),
    ("shares", Word::Shares),
    ("n no nr nb nbr num number", Word::Number),
    ("size", Word::Size),
    ("long buy bought", Word::Long),
    ("short sell sold written", Word::Short),
    ("of in de or net open signed total current curr held owned filled traded exec executed remaining my our eod",
        Word::Filler),
];
/// Keywords of a count that is not the position, or of a figure that is no count.
const OF_ANOTHER_KIND: &str = "bid ask offer last vol volume interest oi outstanding multipl* mult notional per value \
    price cost fee* comm* margin pnl delta gamma vega theta hedge id ref date day days limit max* min* avg average \
    prev* prior change chg closed available market exchange underlying";

pub fn held_in(column: Column) -> Option<Quantity> {
    const LONGEST: usize = 60;
    let text = column.header.trimmed().filter(|text| text.len() <= LONGEST)?;
    let title = header::words_in(&text.replace('#', " no ").replace(['°', 'º'], "o "));
    let is_money = text.split([' ', '(', ')', '[', ']']).any(|it| !it.is_empty() && currency::stripped(it) == Some(""));
    if is_money || text.contains('%') || has(&title, OF_ANOTHER_KIND) {
        return None;
    }
    let said: Vec<Word> = title.iter().flat_map(|word| run_together(word).unwrap_or(vec![Word::Unknown])).collect();
    let quantity = meaning(&said, &title)?;
    let filled = || column.cells().filter(|cell| !cell.is_blank());
    let has_count = match quantity {
        // What only starts as a number, as `5 lots` does, is then an error in its row.
        Quantity::Net | Quantity::Long | Quantity::Short => {
            let is_words = |text: &str| !text.trim_start_matches(['-', '+', '(']).starts_with(char::is_numeric);
            let is_name = |cell: &Cell| number::of(cell).is_none() && cell.trimmed().is_some_and(is_words);
            filled().next().is_none() || !filled().all(is_name)
        }
        // Under Buy and Sell there may be prices.
        _ => {
            let numbers = || filled().filter_map(number::of);
            let is_whole = numbers().all(|number| number.fract() == 0.0);
            is_whole && quantity != Quantity::Perhaps
                || numbers().next().is_some()
                    && (is_whole || !said.contains(&Word::Long) && !said.contains(&Word::Short))
        }
    };
    has_count.then_some(quantity)
}

fn meaning(said: &[Word], title: &[String]) -> Option<Quantity> {
    let place = |word: Word| said.iter().position(|&known| known == word);
    let says = |word: Word| said.contains(&word);
    // The word count must say of what, as in `Contract Count`.
    let is_count = says(Word::Count) && (!has(title, "count") || says(Word::Thing) || says(Word::Holding));
    let is_numbered = |word: Word| place(word).zip(place(Word::Number)).map(|(thing, number)| thing < number);
    let is_holding = says(Word::Holding) && is_numbered(Word::Holding) != Some(true);
    let is_size = says(Word::Size) && says(Word::Deal) && !says(Word::Thing);
    let is_quantity = is_count || is_holding || is_size || is_numbered(Word::Thing) == Some(false);
    Some(match (says(Word::Long), says(Word::Short)) {
        _ if says(Word::Unknown) => return is_count.then_some(Quantity::Perhaps),
        _ if says(Word::Size) && (says(Word::Thing) || is_count) && !is_holding => return None,
        (true, false) if is_quantity => Quantity::Long,
        (false, true) if is_quantity => Quantity::Short,
        _ if is_quantity => Quantity::Net,
        _ if title == ["long"] => Quantity::BareLong,
        _ if title == ["short"] => Quantity::BareShort,
        (_, true) if said.len() == 1 => Quantity::Perhaps,
        _ => return (says(Word::Shares) || says(Word::Size)).then_some(Quantity::Perhaps),
    })
}

/// The known words that make up one such as `netqty`, if there are any.
fn run_together(letters: &str) -> Option<Vec<Word>> {
    if letters.is_empty() {
        return Some(Vec::new());
    }
    (1..=letters.len()).rev().find_map(|end| {
        let (first, rest) = letters.split_at_checked(end)?;
        Some([vec![words::find_text(WORDS, first)?], run_together(rest)?].concat())
    })
}
