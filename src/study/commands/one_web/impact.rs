//! `impact`: what a lasting push on one species does to the others.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::{Diagnosis, Draws, Effect, Finding, Impact, ImpactSigns, Profile, Spread, Trial};
use crate::error::{Result, invalid};
use crate::figure::{self, caption};
use crate::model::Axes;
use crate::numerics::VolumeOptions;
use crate::sorting::Arrange;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::spread::Spreading;
use crate::study::keys::subject::Modelled;
use crate::study::retried::{Explained, Retried, with_outputs};
use crate::study::tables::write_square;
use crate::text::{counted, quoted, rounded, some_of};

const EFFECTS_PRINTED: usize = 8;
const LEADERS_PRINTED: usize = 3;

/// If one species is fished, culled or boosted, what happens to the others?
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct ImpactStudy {
    /// Also ranks the effects of boosting this species.
    press: Option<String>,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    target: Modelled,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    spreading: Spreading,
}

/// One level of spread: the stable volume, and how the impacts fare.
#[derive(Serialize)]
struct SpreadResult<'a> {
    #[serde(flatten)]
    volume: &'a Spread,
    #[serde(flatten)]
    signs: &'a ImpactSigns,
    /// For each species.
    total_impact: Vec<Spread>,
}

/// In each matrix, entry `[i][j]` is of the effect of species `j` on species `i`.
#[derive(Serialize)]
struct ImpactResult<'a> {
    names: &'a [String],
    points: usize,
    stable: usize,
    used: usize,
    impact: Vec<Vec<f64>>,
    sign_certainty: Vec<Vec<f64>>,
    share_positive: Vec<Vec<f64>>,
    share_negative: Vec<Vec<f64>>,
    sensitivity: &'a [f64],
    influence: &'a [f64],
    total_impact: Vec<f64>,
    total_response: Vec<f64>,
}

#[derive(Serialize)]
struct PressResult<'a> {
    press: &'a str,
    effects: Vec<Explained<'a, EffectRow<'a>>>,
}

#[derive(Default, Serialize)]
struct EffectRow<'a> {
    name: &'a str,
    impact: f64,
    low: f64,
    high: f64,
    sign_certainty: f64,
}

#[derive(Default, Serialize)]
struct SpeciesRow<'a> {
    name: &'a str,
    sensitivity: f64,
    influence: f64,
    total_impact: f64,
    total_response: f64,
}

impl Command for ImpactStudy {
    const ABOUT: About = About::new(
        "impact",
        Group::OneWeb,
        &["diet.csv --ecopath basic.csv --press cod"],
        &[Use::Engine, Use::Seed, Use::Threads],
    )
    .with_axes(|| Ok(Axes::default_for(2)));

    fn outputs(&self) -> Outputs {
        let outputs = Outputs::new(&["impact.csv", "sign_certainty.csv", "species.csv"], &["impact", "sensitivity"]);
        with_outputs(outputs.and_if(self.press.is_some(), &["press.csv"], &["press"]), &self.spreading, false)
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        let spread = self.spreading.settle(VolumeOptions { error: None, seed: job.common.seed })?;
        let (named, model) = self.target.load(job)?;
        Impact::check_size(model.len())?;
        self.press.iter().try_for_each(|name| named.web.find(name).map(drop))?;
        let axes = self.target.sweeps.fill(&Axes::default_for(model.len()))?;
        job.announce(self.target.sweeps.grid_line(&axes.space())?);
        job.claim_folder()?;
        let profile = Profile::compute(&model, &axes, job.common.engine, job.observer)?;
        if profile.stable_count() == 0 {
            let diagnosis = Diagnosis::compute(&model, &profile, job.observer)?.offering(named.offer);
            return Err(invalid!("impacts need a stable point, and there is none. {}", diagnosis.explanation()));
        }
        let impact = Impact::compute(&model, &profile, job.observer)?;
        let mut answer = Answer::default();
        answer.note_all(&impact.notes());
        report(&impact, profile.stable().len(), &mut answer)?;
        let mut retried = Retried::default();
        if let Some(spread) = &spread {
            let pushed = self.press.as_deref();
            let trial = Trial::of_impact(&model, &profile, &impact, pushed, spread, job.common.engine, job.observer)?;
            retried = Retried::of_trial(&trial, self, job)?;
        }
        retried.draws.iter().try_for_each(|draws| report_spread(&impact, draws, &mut answer))?;
        let mut label = self.target.modelling.label(&named);
        label.about = caption(&[&label.about, &figure::settings(&axes, &[])]);
        let found = Arc::new((impact, retried.draws.clone(), label));
        answer.figure("impact", &found, |(impact, draws, label)| {
            Ok(figure::impact::matrix(impact, draws.as_deref(), label))
        });
        answer.figure("sensitivity", &found, |(impact, _, label)| Ok(figure::impact::roles(impact, label)));
        let (impact, _, label) = &*found;
        if let Some(pushed) = self.press.clone() {
            report_press(impact, &pushed, &retried, &mut answer)?;
            answer.figure("press", &found, move |(impact, draws, label)| {
                figure::impact::push(impact, &pushed, draws.as_deref(), label)
            });
        }
        retried.report_all_but_spread(label, &mut answer)?;
        Ok(answer)
    }

    fn topic(&self) -> String {
        self.target.subject.topic()
    }
}

fn report(impact: &Impact, points: usize, answer: &mut Answer) -> Result<()> {
    let names = impact.names();
    let square = |value: fn(&Effect) -> f64| -> Vec<Vec<f64>> {
        (0..names.len())
            .map(|row| (0..names.len()).map(|column| value(&impact.effect(row, column))).collect())
            .collect()
    };
    let result = ImpactResult {
        names,
        points,
        stable: impact.stable_count(),
        used: impact.used_count(),
        impact: square(|effect| effect.impact),
        sign_certainty: square(Effect::sign_certainty),
        share_positive: square(|effect| effect.share_positive),
        share_negative: square(|effect| effect.share_negative),
        sensitivity: impact.sensitivity(),
        influence: impact.influence(),
        total_impact: impact.total_impact(),
        total_response: impact.total_response(),
    };
    let certain = result.sign_certainty.iter().flatten().filter(|&&certainty| certainty >= Effect::CERTAIN).count();
    answer.say(format!(
        "{} of {} are stable; {certain} of the {} impacts keep their sign at 95% of them or more",
        result.stable,
        counted(points, "point"),
        names.len().pow(2)
    ));
    for (words, values) in [
        ("most influential, by the sum of the sizes of its impacts", &result.total_impact),
        ("most sensitive, by the sum of the sizes of the impacts on it", &result.total_response),
    ] {
        let mut order: Vec<usize> = (0..names.len()).collect();
        order.arrange_by(|&a, &b| values[b].total_cmp(&values[a]));
        answer.say(format!("{words}: {}", some_of(order.iter().take(LEADERS_PRINTED).map(|&species| &names[species]))));
    }
    answer.put(&result)?;
    for (file, matrix) in [("impact.csv", result.impact), ("sign_certainty.csv", result.sign_certainty)] {
        let square = Arc::new((names.to_vec(), matrix));
        answer.csv(file, &square, |(names, matrix), out| write_square(out, "effect on \\ of", names, matrix));
    }
    let row = |species: usize| SpeciesRow {
        name: &names[species],
        sensitivity: result.sensitivity[species],
        influence: result.influence[species],
        total_impact: result.total_impact[species],
        total_response: result.total_response[species],
    };
    answer.table("species.csv", &(0..names.len()).map(row).collect::<Vec<_>>())
}

fn report_spread(impact: &Impact, draws: &Draws, answer: &mut Answer) -> Result<()> {
    let names = impact.names();
    let all = || 0..names.len();
    let certain: Vec<[usize; 2]> = (all().flat_map(|affected| all().map(move |pushed| [affected, pushed])))
        .filter(|&[affected, pushed]| impact.effect(affected, pushed).is_certain())
        .collect();
    let totals = impact.total_impact();
    let first = all().fold(0, |best, next| if totals[next] > totals[best] { next } else { best });
    let mut levels: Vec<SpreadResult> = Vec::new();
    for (level, (volume, signs)) in draws.tried[0].spread.iter().zip(&draws.impact_signs).enumerate() {
        let total = |species: usize| Some(draws.spread(Finding::TotalImpact(species))?[level]);
        levels.push(SpreadResult { volume, signs, total_impact: all().filter_map(total).collect() });
        let condition = match draws.options.swept() {
            Some((name, axis)) => format!("at {name} spread {}", rounded(axis.value(level))),
            None => draws.options.condition(),
        };
        let lacking = match (signs.without_stable_point, volume.collapsed) {
            (0, _) => String::new(),
            (count, collapsed) => format!(
                "; {count} draws have no stable point, {collapsed} of them by a collapse, and count against every sign"
            ),
        };
        answer.say(format!(
            "{condition}, {} of those {} signs hold, and {} stays the most influential in {:.0} of {} draws{lacking}",
            certain.iter().filter(|&&[affected, pushed]| signs.holds(affected, pushed)).count(),
            certain.len(),
            quoted(&names[first]),
            signs.most_influential[first] * volume.draws as f64,
            volume.draws
        ));
    }
    answer.put(&serde_json::json!({"spread": levels}))
}

fn report_press(impact: &Impact, pushed: &str, retried: &Retried, answer: &mut Answer) -> Result<()> {
    let effects = impact.effects_of(pushed)?;
    let row = |&(species, effect): &(usize, Effect)| EffectRow {
        name: &impact.names()[species],
        impact: effect.impact,
        low: effect.range[0],
        high: effect.range[1],
        sign_certainty: effect.sign_certainty(),
    };
    let rows: Vec<EffectRow> = effects.iter().map(row).collect();
    answer.say(format!(
        "if {} is boosted, by an extra gain of 1% of its throughflow (fishing or culling it does the opposite):",
        quoted(pushed)
    ));
    for (&(species, _), EffectRow { name, impact, low, high, sign_certainty }) in
        effects.iter().zip(&rows).take(EFFECTS_PRINTED)
    {
        let change = match *impact {
            0.0 => "does not change".to_owned(),
            ..0.0 => format!("falls by {}%", rounded(-impact)),
            _ => format!("rises by {}%", rounded(*impact)),
        };
        let doubt =
            if (f64::MIN_POSITIVE..Effect::CERTAIN).contains(sign_certainty) { "; the sign is uncertain" } else { "" };
        answer.say(format!("  {} {change} (range {} to {}{doubt})", quoted(name), rounded(*low), rounded(*high)));
        retried.summary(Finding::Effect(species)).into_iter().for_each(|summary| answer.say(format!("    {summary}")));
    }
    answer.table("press.csv", &rows)?;
    let explained =
        |(&(species, _), row)| Explained { row, spread: retried.spread(Finding::Effect(species)), mechanism: None };
    answer.put(&PressResult { press: pushed, effects: effects.iter().zip(rows).map(explained).collect() })
}
