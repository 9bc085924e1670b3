//! Whether local stability says how a web fares under more than a small kick.

use serde::{Deserialize, Serialize};

use crate::statistics::rank_correlation;

/// A correlation counts once it is this many standard errors from zero.
const SIGNIFICANT_ERRORS: f64 = 2.0;
/// From this size on, it is strong.
const STRONG: f64 = 0.5;

/// One web under all the measures.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct PredictionRow {
    pub proportion_stable: f64,
    pub resistance: Option<f64>,
    #[serde(rename = "R50")]
    pub robustness: Option<f64>,
    pub persistence: Option<f64>,
    pub connectance: f64,
}

/// What P is held against.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Predicted {
    #[default]
    Resistance,
    #[serde(rename = "R50")]
    Robustness,
    Persistence,
}

impl Predicted {
    pub const ALL: [Self; 3] = [Self::Resistance, Self::Robustness, Self::Persistence];

    pub fn label(self) -> &'static str {
        match self {
            Self::Resistance => "press resistance",
            Self::Robustness => "topological R50",
            Self::Persistence => "persistence",
        }
    }

    pub fn of(self, web: &PredictionRow) -> Option<f64> {
        match self {
            Self::Resistance => web.resistance,
            Self::Robustness => web.robustness,
            Self::Persistence => web.persistence,
        }
    }
}

/// The rank correlation of P with one measure, over the webs that have it.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Prediction {
    pub measure: Predicted,
    webs: usize,
    correlation: Option<f64>,
    standard_error: Option<f64>,
    /// The partial correlation. Realised connectance varies from web to web, and moves all these measures.
    at_equal_connectance: Option<f64>,
}

fn two_decimals(value: Option<f64>) -> String {
    value.map_or("none".into(), |value| format!("{value:.2}"))
}

impl Prediction {
    pub fn of(measure: Predicted, webs: &[PredictionRow]) -> Self {
        let measured = || webs.iter().filter_map(|web| Some((web, measure.of(web)?)));
        let plain = rank_correlation(measured().map(|(web, value)| [web.proportion_stable, value]));
        let stability = rank_correlation(measured().map(|(web, _)| [web.proportion_stable, web.connectance]));
        let other = rank_correlation(measured().map(|(web, value)| [value, web.connectance]));
        // A connectance that does not vary explains nothing.
        let [stability, other] = [stability, other].map(|correlation| correlation.coefficient().unwrap_or(0.0));
        let unexplained = ((1.0 - stability * stability) * (1.0 - other * other)).sqrt();
        Self {
            measure,
            webs: measured().count(),
            correlation: plain.coefficient(),
            standard_error: plain.standard_error(),
            at_equal_connectance: plain.coefficient().map(|plain| (plain - stability * other) / unexplained),
        }
    }

    /// Such as "rank correlation 0.12 ± 0.04".
    pub fn estimate(&self) -> String {
        format!("rank correlation {} ± {}", two_decimals(self.correlation), two_decimals(self.standard_error))
    }

    pub fn sentence(&self) -> String {
        let significant =
            self.correlation.zip(self.standard_error).filter(|(value, error)| value.abs() > SIGNIFICANT_ERRORS * error);
        let verb = match significant {
            Some((value, _)) if value.abs() >= STRONG => "predicts",
            Some(_) => "weakly predicts",
            None => "does not predict",
        };
        let partial = two_decimals(self.at_equal_connectance);
        format!("P {verb} {}: {}, or {partial} at equal connectance", self.measure.label(), self.estimate())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_partial_correlation_is_the_one_worked_on_paper() {
        // By Spearman's 1 - 6 sum(d^2) / 60: P with R50 gives 0.8, P with connectance 0.6, and R50 with connectance 0.
        let ranks = [[1.0, 1.0, 2.0], [2.0, 3.0, 1.0], [3.0, 2.0, 4.0], [4.0, 4.0, 3.0]];
        let mut webs: Vec<PredictionRow> = ranks
            .map(|[proportion_stable, robustness, connectance]| PredictionRow {
                proportion_stable,
                robustness: Some(robustness),
                connectance,
                ..PredictionRow::default()
            })
            .into();
        webs.push(PredictionRow::default());
        let prediction = Prediction::of(Predicted::Robustness, &webs);
        assert_eq!(prediction.webs, 4);
        // The error is sqrt(0.36 / 2), and the partial correlation 0.8 / sqrt(1 - 0.36).
        assert_eq!(
            prediction.sentence(),
            "P does not predict topological R50: rank correlation 0.80 ± 0.42, or 1.00 at equal connectance"
        );
    }
}
