//! Times of day that arrive as text.

use super::is_space;

/// Splits off a time of day, as a fraction of a day, which is in UTC when an offset is given.
pub fn split_time(text: &str) -> Option<(&str, f64)> {
    let Some(colon) = text.find(':') else { return Some((text, 0.0)) };
    let date = text[..colon].trim_end_matches(|character: char| character.is_ascii_digit());
    let time = text[date.len()..].to_ascii_lowercase();
    let suffix = time.trim_start_matches(|character: char| character.is_ascii_digit() || ":.".contains(character));
    let hours = hours_in(&time[..time.len() - suffix.len()]).filter(|&hours| hours <= 24.0)?;
    let suffix = suffix.replace(|character| is_space(character) || character == '.', "");
    let (hours, zone) = match (suffix.strip_prefix("am"), suffix.strip_prefix("pm")) {
        (Some(zone), _) => (hours % 12.0, zone),
        (_, Some(zone)) => (hours % 12.0 + 12.0, zone),
        _ => (hours, suffix.as_str()),
    };
    Some((date.strip_suffix('T').unwrap_or(date), (hours - hours_ahead(zone)?) / 24.0))
}

/// A time of day alone, which may also be written as 4 pm or 16h00.
pub fn parse(text: &str) -> Option<f64> {
    let text = text.trim_matches(is_space).to_ascii_lowercase();
    let (hours, rest) = text.split_at(text.find(|character: char| !character.is_ascii_digit())?);
    let rest = rest.trim_start_matches(is_space);
    let is_half_day = ["am", "pm"].iter().any(|half| rest.replace('.', "").starts_with(half));
    let rest = match rest.strip_prefix([':', 'h']) {
        Some("") if rest == "h" => "00".to_owned(),
        Some(minutes) => minutes.trim_start_matches(is_space).to_owned(),
        None => is_half_day.then(|| format!("00{rest}"))?,
    };
    split_time(&format!("{hours}:{rest}")).map(|(_, time)| time).filter(|time| (0.0..=1.0).contains(time))
}

fn hours_in(clock: &str) -> Option<f64> {
    let part = |text: &str| text.parse::<f64>().ok().filter(|part| (0.0..=60.0).contains(part));
    clock.split(':').zip([1.0, 60.0, 3600.0]).map(|(text, per_hour)| Some(part(text)? / per_hour)).sum()
}

/// How far a zone's offset is ahead of UTC. A name alone, such as IST, can mean several, so the time stays local.
fn hours_ahead(zone: &str) -> Option<f64> {
    let offset = zone.trim_start_matches(|character: char| character.is_ascii_alphabetic());
    if zone.len() - offset.len() > 4 {
        return None;
    }
    if offset.is_empty() {
        return Some(0.0);
    }
    let size = offset.strip_prefix(['+', '-'])?;
    let is_compact = size.len() == 4 && size.bytes().all(|byte| byte.is_ascii_digit());
    let hours = if is_compact { hours_in(&format!("{}:{}", &size[..2], &size[2..])) } else { hours_in(size) }?;
    Some(if offset.starts_with('-') { -hours } else { hours })
}
