//! The events of an enrichment in words.

use super::{Ending, Enrichment, Event, EventKind, FirstEvents};
use crate::statistics::quantile;
use crate::text::{counted, joined, percent, quoted, roughly, rounded, some_of};
use crate::web::TimeUnit;

/// The summary tells this many changes, where a run of losses is one.
const CHANGES_TOLD: usize = 4;
const SPECIES_TOLD: usize = 3;

/// With the digits that tell it from 1.
fn factor(capacity: f64) -> String {
    if (capacity - 1.0).abs() < 0.1 { rounded(capacity) } else { roughly(capacity) }
}

/// Such as "2.4 times".
pub(crate) fn times(capacity: f64) -> String {
    format!("{} times", factor(capacity))
}

fn up_to(capacity: f64) -> &'static str {
    if capacity > 1.0 { "up to" } else { "down to" }
}

fn cycles(period: String, unit: Option<TimeUnit>) -> String {
    let length = TimeUnit::after(period, unit);
    if unit.is_some() { format!("cycles of {length}") } else { format!("cycles with a period of {length}") }
}

impl Enrichment {
    /// Such as "cycles of 6 years begin".
    pub(crate) fn in_words(&self, event: &Event) -> String {
        match (event.kind, event.period) {
            (EventKind::Loss, _) => format!("{} is lost", some_of(&event.species)),
            (EventKind::Unbounded, _) => format!("{} grows without bound", some_of(&event.species)),
            (EventKind::Fold, _) => "the steady state ends in a fold".into(),
            (_, Some(period)) => {
                format!("{} {}", cycles(roughly(period), self.time_unit), if event.stable { "end" } else { "begin" })
            }
            (_, None) if event.stable => "a runaway ends".into(),
            (_, None) => "a runaway without cycles begins".into(),
        }
    }

    /// One event of another kind, or a run of losses.
    fn change(&self, events: &[Event], is_first: bool) -> String {
        let (first, last) = (&events[0], &events[events.len() - 1]);
        let at = match (is_first, first.follows_loss) {
            (true, _) => String::new(),
            (_, true) => " at once".into(),
            _ => format!(" at {}", factor(first.capacity)),
        };
        let more = match events.len() - 1 {
            0 => String::new(),
            count if last.capacity == first.capacity => format!(", and {count} more with it"),
            count => format!(", and {count} more {} {}", up_to(self.options.capacity), factor(last.capacity)),
        };
        let is_of_unstable = !first.stable && !matches!(first.kind, EventKind::Hopf | EventKind::Zero);
        format!("{}{}{at}{more}", if is_of_unstable { "on the unstable branch, " } else { "" }, self.in_words(first))
    }

    /// Such as `stable up to 2.4 times the capacity; then "Eelpouts" is lost; cycles of 6 years begin at 7.1`.
    pub fn summary(&self) -> String {
        let reach = self.events.first().map_or(self.reached(), |event| event.capacity);
        let reach = if reach == self.options.capacity { format!("{reach} times") } else { times(reach) };
        let mut parts =
            vec![format!("stable, with all species, {} {reach} the capacity", up_to(self.options.capacity))];
        let changes: Vec<&[Event]> =
            self.events.chunk_by(|a, b| a.kind == EventKind::Loss && b.kind == a.kind).collect();
        for (place, events) in changes.iter().take(CHANGES_TOLD).enumerate() {
            parts.push(format!("{}{}", if place == 0 { "then " } else { "" }, self.change(events, place == 0)));
        }
        let untold: usize = changes.iter().skip(CHANGES_TOLD).map(|events| events.len()).sum();
        parts.extend((untold > 0).then(|| format!("{} after that", counted(untold, "more event"))));
        if matches!(self.ending, Ending::NoSteadyState(_) | Ending::Unfinished(_)) {
            parts.push(format!("nothing is known beyond {}", factor(self.reached())));
        }
        parts.join("; ")
    }

    /// Where and why the steady state was not followed to the end, if it was not.
    pub fn stop(&self) -> Option<String> {
        let reason = match &self.ending {
            Ending::Reached => return None,
            Ending::Fold => {
                "the branch turns back, so the web must jump to another state, which this cannot find".into()
            }
            Ending::Unbounded => "nothing holds that species in check any more".into(),
            Ending::NothingLeft => "no species is left".into(),
            Ending::NoSteadyState(cause) => format!("the species that are left have no steady state nearby: {cause}"),
            Ending::Unfinished(cause) => format!("the branch cannot be followed: {cause}"),
        };
        Some(format!("it stops at {} times the capacity, where {reason}", rounded(self.reached())))
    }
}

impl FirstEvents {
    /// Such as "cycles begin".
    pub(crate) fn outcome_in_words(outcome: &str) -> &'static str {
        match outcome {
            "hopf" => "cycles begin",
            "zero" => "a runaway without cycles begins",
            "loss" => "a species is lost",
            "fold" => "the steady state ends in a fold",
            "unbounded" => "a biomass grows without bound",
            "none" => "stable, with all species",
            _ => "the branch cannot be followed",
        }
    }

    /// A line for each kind of first event that happens, the most frequent first, and one for the median start.
    pub fn summary(&self) -> Vec<String> {
        let last = self.options.capacity;
        let mut lines: Vec<(f64, String)> = Vec::new();
        for kind in EventKind::ALL {
            let Some(median) = self.median_capacity(kind) else { continue };
            let period = quantile(self.with_outcome(kind.key()).filter_map(|start| start.period), 0.5);
            let begin = |period: f64| format!("{} begin", cycles(format!("about {}", roughly(period)), self.time_unit));
            let what = period.map_or(Self::outcome_in_words(kind.key()).into(), begin);
            let lost = self.lost_first().into_iter().take(SPECIES_TOLD).filter(|_| kind == EventKind::Loss);
            let lost: Vec<String> = lost.map(|one| format!("{} ({})", quoted(&one.name), percent(one.share))).collect();
            let lost = if lost.is_empty() { String::new() } else { format!("; most often {}", joined(&lost)) };
            lines
                .push((self.share(Some(kind)), format!("{what}, at a median of {} the capacity{lost}", times(median))));
        }
        lines.push((self.share(None), format!("nothing happens {} {last} times the capacity", up_to(last))));
        lines.push((self.share_of("failed"), Self::outcome_in_words("failed").into()));
        lines.retain(|&(share, _)| share > 0.0);
        lines.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        let head = match self.capacity_for(0.5) {
            Some(half) => format!("half stay stable, with all species, {} {} the capacity", up_to(last), times(half)),
            None => format!(
                "{} stay stable, with all species, {} {last} times the capacity",
                percent(self.share(None)),
                up_to(last)
            ),
        };
        let tenth = self.capacity_for(0.1).map(|tenth| format!(", and nine in ten {} {}", up_to(last), times(tenth)));
        let head = format!(
            "of {}, {head}{}. What happens first:",
            counted(self.starts().len(), "stable start"),
            tenth.unwrap_or_default()
        );
        [head]
            .into_iter()
            .chain(lines.into_iter().map(|(share, line)| format!("  {}: {line}", percent(share))))
            .collect()
    }

    /// The capacity by which this share of the starts has had an event or has failed, if so many do.
    pub(crate) fn capacity_for(&self, share: f64) -> Option<f64> {
        let ended = self.starts().iter().filter(|start| start.outcome() != "none");
        let mut capacities: Vec<f64> = ended.map(|start| start.capacity).collect();
        capacities.sort_by(|a, b| a.ln().abs().total_cmp(&b.ln().abs()));
        capacities.get(((share * self.starts().len() as f64).ceil() as usize).saturating_sub(1)).copied()
    }
}
