//! What the draws say of a finding, in a sentence.

use super::{Draws, Finding, Spread, SpreadOptions, Tried};
use crate::text::{joined, roughly, rounded};

/// 95% of a normal distribution lie within this many of its standard deviations.
const NORMAL_RANGE: f64 = 1.96;

impl SpreadOptions {
    /// Such as "weight spread 0.3". A swept one counts at its greatest.
    pub(crate) fn in_brief(&self) -> String {
        let given = self.kinds().into_iter().filter(|(_, axis, _)| axis.high() > 0.0);
        joined(&given.map(|(name, axis, _)| format!("{name} spread {}", rounded(axis.high()))).collect::<Vec<_>>())
    }

    /// Such as "if link weights are uncertain by a factor of 1.8 (weight spread 0.3)".
    pub(crate) fn condition(&self) -> String {
        let by_factor = |spread: f64| format!("by a factor of {}", roughly((NORMAL_RANGE * spread).exp()));
        let [weight, turnover, exponent] = self.kinds().map(|(_, axis, _)| axis.high());
        let all = [
            (weight, "link weights", by_factor(weight)),
            (turnover, "turnover rates", by_factor(turnover)),
            (exponent, "each species' S, F and M", format!("by {}", rounded(exponent))),
        ];
        let part = |(place, (_, what, amount)): (usize, (f64, &str, String))| {
            format!("{what} {}{amount}", if place == 0 { "are uncertain " } else { "" })
        };
        let parts: Vec<String> = all.into_iter().filter(|(spread, ..)| *spread > 0.0).enumerate().map(part).collect();
        match parts.is_empty() {
            true => "if the data are exact".into(),
            false => format!("if {} ({})", joined(&parts), self.in_brief()),
        }
    }
}

impl Tried {
    /// Such as "+0.009 on average (-0.055 to +0.093 in 90% of the draws)".
    fn range(&self, Spread { mean, low, high, .. }: &Spread) -> String {
        if mean.is_nan() {
            return "not known, as no draw has a stable point".into();
        }
        let size = [self.found.given.share, *low, *high].map(f64::abs).into_iter().fold(1e-3, f64::max);
        let decimals = (2.0 - size.log10().floor()).clamp(0.0, 4.0) as usize;
        let [mean, low, high] = [mean, low, high].map(|value| match self.found.finding.has_sign() {
            true => format!("{value:+.decimals$}"),
            false => format!("{value:.decimals$}"),
        });
        format!("{mean} on average ({low} to {high} in 90% of the draws)")
    }

    fn signs(&self, spread: &Spread) -> String {
        let count = (spread.same_sign.unwrap_or(0.0) * spread.draws as f64).round();
        format!("it has the same sign in {count} of {} draws, and is {}", spread.draws, self.range(spread))
    }

    fn at_one_level(&self, options: &SpreadOptions) -> String {
        let spread = self.widest();
        let condition = options.condition();
        let verdict = match spread.holds {
            None => return format!("{condition}, the {} is {}", self.found.finding.quantity(), self.range(spread)),
            Some(_) if !self.found.given.is_clear() => {
                return format!("there is no clear change to hold; {condition}, it is {}", self.range(spread));
            }
            Some(true) if spread.mean / self.found.given.share < 0.5 => "the sign holds, but not the size,",
            Some(true) => "this holds",
            Some(false) if self.is_rough => "this is too small for the draws to tell whether it holds",
            Some(false) => "this does not hold",
        };
        format!("{verdict} {condition}: {}", self.signs(spread))
    }

    fn along(&self, name: &str, values: &[f64]) -> String {
        let last = values.len() - 1;
        let at = |level: usize| rounded(values[level]);
        if !self.found.finding.has_sign() || !self.found.given.is_clear() {
            let quantity = self.found.finding.quantity();
            return format!("at {name} spread {}, the {quantity} is {}", at(last), self.range(self.widest()));
        }
        let failure = self.spread.iter().position(|spread| spread.holds == Some(false));
        let level = failure.unwrap_or(last);
        let verdict = match failure {
            None => format!("this holds at every {name} spread up to {}, where", at(last)),
            Some(_) if self.is_rough => {
                format!("this is too small for the draws to tell; at {name} spread {},", at(level))
            }
            Some(_) if level == 0 || values[level - 1] == 0.0 => {
                format!("this does not hold even at {name} spread {}, where", at(level))
            }
            Some(_) => format!("this holds up to {name} spread {}, but not at {}, where", at(level - 1), at(level)),
        };
        format!("{verdict} {}", self.signs(&self.spread[level]))
    }
}

impl Draws {
    /// Whether a finding holds, and its range, in one sentence. `None` if it was not tried.
    pub fn summary(&self, finding: Finding) -> Option<String> {
        let tried = self.get(finding)?;
        let sentence = match self.options.swept() {
            Some((name, axis)) => tried.along(name, &axis.values().collect::<Vec<f64>>()),
            None => tried.at_one_level(&self.options),
        };
        Some(match tried.spread.iter().map(|spread| spread.collapsed).sum::<usize>() {
            0 => sentence,
            count => {
                let all = tried.spread.len() * self.options.draws;
                format!("{sentence}; a web collapses in {count} of the {all} draws, and then counts as stable nowhere")
            }
        })
    }

    /// What the draws assume and what limits them, for the user to read.
    pub fn notes(&self) -> Vec<String> {
        let Spread { overdrawn, draws, .. } = self.tried[0].widest();
        let overdrawing = format!(
            "in {overdrawn} of {draws} draws, more is eaten of some species than it produced. Its turnover is assumed to \
             rise to meet that, and it has no other mortality left"
        );
        let is_in_doubt = |tried: &Tried| {
            tried.is_rough && tried.found.given.is_clear() && tried.spread.iter().any(|one| one.holds == Some(false))
        };
        let rough = "some changes are too small for the points of a draw, so that chance may turn their sign; a smaller \
                     --volume-error gives the draws more points";
        let notes =
            [(*overdrawn > 0).then_some(overdrawing), self.tried.iter().any(is_in_doubt).then(|| rough.to_owned())];
        notes.into_iter().flatten().collect()
    }
}
