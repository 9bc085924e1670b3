//! Wording that messages share.

/// The first few names, quoted, and how many more there are.
pub(crate) fn some_of<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 6;
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(SHOWN).map(|name| quoted(name.as_ref())).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A user's text, safe and short enough for a terminal.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 60))
}

/// The text with control characters made spaces, cut to `limit` characters.
pub(crate) fn shortened(text: &str, limit: usize) -> String {
    let cut = text.chars().nth(limit).is_some();
    let kept = text.chars().take(limit - usize::from(cut));
    let printable =
        |letter: char| if letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}') { ' ' } else { letter };
    kept.map(printable).chain(cut.then_some('…')).collect()
}

/// A word that the shell takes as it is.
#[cfg(feature = "cli")]
pub(crate) fn shell_quoted(word: &str) -> String {
    format!("'{}'", word.replace('\'', r"'\''"))
}

/// The same, without quotes where it needs none.
#[cfg(feature = "explorer")]
pub(crate) fn shell_word(word: &str) -> String {
    let is_safe = |letter: char| letter.is_ascii_alphanumeric() || "_-.,:/".contains(letter);
    if !word.is_empty() && word.chars().all(is_safe) { word.to_owned() } else { shell_quoted(word) }
}

/// "1 link", "2 links".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 || noun.ends_with("species") { "" } else { "s" })
}

/// The known word that is most like `word`.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = shortened(word, 200).to_lowercase();
    let likeness = |other: &str| {
        let other = shortened(other, 200).to_lowercase();
        strsim::normalized_damerau_levenshtein(&word, &other) + strsim::jaro_winkler(&word, &other)
    };
    known.into_iter().map(|other| (likeness(other), other)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}

/// The message for a key that is not among the known ones.
pub(crate) fn unknown_key<'a>(key: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let hint = nearest(key, known).map(|near| format!("; did you mean \"{near}\"?"));
    format!("unknown key {}{}", quoted(key), hint.unwrap_or_default())
}

/// A number to about four significant digits, for people to read.
pub(crate) fn rounded(value: f64) -> String {
    let short: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if short == 0.0 || (1e-4..1e7).contains(&short.abs()) { format!("{}", short + 0.0) } else { format!("{short:e}") }
}

/// The same for a change, which shows its sign.
pub(crate) fn signed(change: f64) -> String {
    format!("{}{}", if change > 0.0 { "+" } else { "" }, rounded(change))
}

/// Such as "2.4 GB".
pub(crate) fn gigabytes(bytes: f64) -> String {
    format!("{:.1} GB", bytes / 1e9)
}

/// A number to two significant digits, for an estimate.
pub(crate) fn roughly(value: f64) -> String {
    rounded(format!("{value:.1e}").parse().unwrap_or(value))
}

/// Such as "31%".
pub(crate) fn percent(share: f64) -> String {
    if share < 0.005 { "under 1%".into() } else { format!("{:.0}%", 100.0 * share) }
}

/// Such as "a, b and c".
pub(crate) fn joined(items: &[String]) -> String {
    match items {
        [earlier @ .., last] if !earlier.is_empty() => format!("{} and {last}", earlier.join(", ")),
        _ => items.concat(),
    }
}

/// The text, with its first "± number" called what it is. A reader would otherwise take it for the whole uncertainty.
pub(crate) fn with_error_named(text: &str) -> String {
    const SIGN: &str = " ± ";
    const NAME: &str = "sampling error";
    let is_error = |&(place, _): &(usize, &str)| {
        let is_quoted = text[..place].matches('"').count() % 2 == 1;
        !is_quoted && text[place + SIGN.len()..].starts_with(|letter: char| letter.is_ascii_digit())
    };
    let Some((place, _)) = text.match_indices(SIGN).find(is_error).filter(|_| !text.contains(NAME)) else {
        return text.to_owned();
    };
    let rest = &text[place + SIGN.len()..];
    let number = rest.split(|letter: char| !letter.is_ascii_digit() && !".e-".contains(letter)).next().unwrap_or(rest);
    let (before, after) = text.split_at(place + SIGN.len() + number.trim_end_matches('.').len());
    format!("{before} ({NAME}){after}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_error_of_a_text_is_named_once_and_a_name_is_left_alone() {
        let named = with_error_named("\"a ± 1\" has 0.2 ± 1e-5, and 0.3 ± 0.1.");
        assert_eq!(named, "\"a ± 1\" has 0.2 ± 1e-5 (sampling error), and 0.3 ± 0.1.");
        assert_eq!(with_error_named(&named), named);
        assert_eq!(with_error_named("It is 0.3 ± 0.1."), "It is 0.3 ± 0.1 (sampling error).");
    }
}
