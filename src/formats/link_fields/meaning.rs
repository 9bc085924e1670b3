//! What a type of interaction means, in the words of GloBI, Mangal, GATEWAy and people's own lists.

use crate::formats::attributes::words;
use crate::formats::vocabulary::{
    CONSUMERS, EATS, FEEDING, IS_EATEN, NOT_FEEDING, PERHAPS_EATS, PERHAPS_IS_EATEN, PREPOSITIONS, is_among,
};

/// The part that a verb gives its subject.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    Eats,
    IsEaten,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Verb(Subject),
    /// A verb such as hasHost, which says who would feed on whom, but not that it does.
    Perhaps(Subject),
    /// A noun such as predation, which gives no direction.
    Feeding,
    NotFeeding,
    Unknown,
}

pub(super) fn meaning(kind: &str) -> Meaning {
    // An ontology's term may come as a whole address.
    let kind = if kind.contains("://") { kind.rsplit('/').next().unwrap_or(kind) } else { kind };
    let words = words(kind);
    let is_auxiliary = |word: &&String| is_among("a an are is was", word);
    let words: Vec<&str> = words.iter().skip_while(is_auxiliary).map(String::as_str).collect();
    let text = words.concat();
    // In "predation on non-feeding larvae", only the first word is the type.
    let head = words.split(|word| is_among(PREPOSITIONS, word)).next().unwrap_or_default().concat();
    let is_in = |text: &str, stems: &str| stems.split_ascii_whitespace().any(|stem| text.contains(stem));
    let has = |stems: &str| is_in(&text, stems);
    let starts_with =
        |verbs: &str| !text.ends_with("by") && (1..words.len()).any(|end| is_among(verbs, &words[..end].concat()));
    let is_eating = is_in(&head, CONSUMERS) && !is_in(head.trim_start_matches("eggs"), NOT_FEEDING);
    match () {
        _ if is_among(EATS, &text) => Meaning::Verb(Subject::Eats),
        _ if is_among(IS_EATEN, &text) => Meaning::Verb(Subject::IsEaten),
        _ if is_among(PERHAPS_EATS, &text) => Meaning::Perhaps(Subject::Eats),
        _ if is_among(PERHAPS_IS_EATEN, &text) => Meaning::Perhaps(Subject::IsEaten),
        _ if starts_with(EATS) => Meaning::Verb(Subject::Eats),
        _ if (has(NOT_FEEDING) && !is_eating)
            || words.first().is_some_and(|word| is_among("does no non not", word)) =>
        {
            Meaning::NotFeeding
        }
        _ if has(CONSUMERS) && text.ends_with("of") => Meaning::Verb(Subject::Eats),
        _ if has(CONSUMERS) && text.starts_with("has") => Meaning::Verb(Subject::IsEaten),
        _ if (has(CONSUMERS) || has("prey")) && text.ends_with("by") => Meaning::Verb(Subject::IsEaten),
        _ if has(CONSUMERS) || has(FEEDING) => Meaning::Feeding,
        _ => Meaning::Unknown,
    }
}

pub(in crate::formats) fn is_verb(kind: &str) -> bool {
    matches!(meaning(kind), Meaning::Verb(_))
}
