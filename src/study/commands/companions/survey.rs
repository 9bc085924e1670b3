//! `survey`: the fixed points of the four-species models over their parameters.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::companions::equations::production::{Form, PRESETS};
use crate::companions::equations::survey::{Sample, Varied};
use crate::companions::equations::survey_summary::{
    Case, CaseSummary, Falls, MeanVertex, PatternRow, ShareHistograms, Tips, VertexRow, falls,
};
use crate::error::{Result, invalid, require};
use crate::figure::companions::survey as figure;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::tables::{Columns, Sink};
use crate::text::{counted, rounded};

/// A fixed point takes 160 bytes.
const MAX_SETTINGS: usize = 5_000_000;
const MAX_CASES: usize = 32;
const USUAL_OMNIVORY: [f64; 2] = [0.0, 0.5];

/// Survey the fixed points of the four-species models.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct SurveyStudy {
    /// 1: A = H + 1, and the production varies. 2: A varies.
    #[serde(rename = "type")]
    #[cfg_attr(feature = "cli", arg(id = "type", value_name = "1|2"))]
    kind: u8,
    /// Forms of production, each with its R or b after a colon if need be. By default all presets are taken.
    #[cfg_attr(feature = "cli", arg(value_name = "FORM,...", value_delimiter = ','))]
    productions: Vec<String>,
    /// The top predator's preference for species 2. By default it is 0,0.5.
    #[serde(rename = "c")]
    #[cfg_attr(feature = "cli", arg(id = "c", short = 'c', value_name = "C,...", value_delimiter = ','))]
    omnivory: Vec<f64>,
    /// In type 1, varies p instead of the production.
    vary_p: bool,
    /// The numbers of values of H and of the other parameter.
    #[cfg_attr(feature = "cli", arg(value_name = "N,N", value_parser = clap::value_parser!(String)))]
    grid: [usize; 2],
    /// Writes every fixed point to points.csv.
    points: bool,
    /// In type 2, lists the patterns that are met along each of these values of S.
    #[cfg_attr(feature = "cli", arg(value_name = "S,...", value_delimiter = ','))]
    along: Option<Vec<f64>>,
}

impl Default for SurveyStudy {
    fn default() -> Self {
        Self {
            kind: 2,
            productions: Vec::new(),
            omnivory: Vec::new(),
            vary_p: false,
            grid: [200, 300],
            points: false,
            along: None,
        }
    }
}

#[derive(Serialize)]
struct CountsResult<'a> {
    fixed_points: usize,
    stable: usize,
    proportion_stable: f64,
    cases: Vec<CaseSummary<'a>>,
}

#[derive(Serialize)]
struct TipsResult<'a> {
    vertices: Vec<VertexRow<'a>>,
    #[serde(flatten)]
    falls: Option<Falls>,
    mean_vertices: Vec<MeanVertex>,
}

#[derive(Serialize)]
struct PatternsResult<'a> {
    patterns_along: Vec<PatternRow<'a>>,
}

impl SurveyStudy {
    fn varied(&self) -> Result<Varied> {
        match (self.kind, self.vary_p) {
            (1, false) => Ok(Varied::Production),
            (1, true) => Ok(Varied::Closure),
            (2, false) => Ok(Varied::Attack),
            _ => Err(invalid!("the type is 1 or 2, and only type 1 can vary p")),
        }
    }

    /// The cases, as yet without samples, and the number of their settings.
    fn fill_cases(&mut self, varied: Varied) -> Result<(Vec<Case>, usize)> {
        if self.productions.is_empty() {
            let all: &[&str] = if varied == Varied::Production { &Form::ALL.map(Form::name) } else { &PRESETS };
            self.productions = all.iter().map(|&name| name.into()).collect();
        }
        if self.omnivory.is_empty() {
            self.omnivory = USUAL_OMNIVORY.into();
        }
        let count = self.productions.len() * self.omnivory.len();
        let settings = self.grid.into_iter().fold(count, usize::saturating_mul);
        require!(self.grid.iter().all(|&values| values > 1), "the grid needs at least two values of each parameter");
        require!(
            count <= MAX_CASES && settings <= MAX_SETTINGS,
            "a survey is limited to {MAX_CASES} cases and {MAX_SETTINGS} settings in all"
        );
        let at = |&omnivory: &f64| self.productions.iter().map(move |production| Case::new(production, omnivory));
        Ok((self.omnivory.iter().flat_map(at).collect::<Result<_>>()?, settings))
    }
}

impl Command for SurveyStudy {
    const ABOUT: About = About::new(
        "survey",
        Group::Equations,
        &["--type 2 --productions logistic,bellows_eq:6 -c 0,0.5"],
        &[Use::Threads, Use::AxisOfF],
    );

    fn outputs(&self) -> Outputs {
        Outputs::new(
            &["cases.csv", "vertices.csv", "mean_vertices.csv", "shares.csv"],
            &["boundaries", "vertices", "shares", "patterns", "coexistence", "feeding"],
        )
        .and_if(self.points, &["points.csv"], &[])
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        let varied = self.varied()?;
        let (mut cases, settings) = self.fill_cases(varied)?;
        require!(self.along.is_none() || varied == Varied::Attack, "--along needs type 2");
        job.claim_folder()?;
        job.observer.begin(settings as u64);
        cases.iter_mut().try_for_each(|case| case.sample(varied, self.grid, job.observer))?;
        let cases = Arc::new(cases);
        let mut answer = Answer::default();
        report_counts(&cases, &mut answer)?;
        report_tips(&cases, varied, &mut answer)?;
        report_shares(&cases, varied, &mut answer)?;
        if let Some(along) = &self.along {
            let rows = cases.iter().flat_map(|case| along.iter().map(|&elasticity| case.patterns_along(elasticity)));
            answer.put(&PatternsResult { patterns_along: rows.collect::<Result<_>>()? })?;
        }
        if self.points {
            answer.csv("points.csv", &cases, move |cases, out| write_points(cases, varied, out));
        }
        let maps = cases.iter().filter(|_| job.wants_figures()).map(|case| figure::Map::of(case, varied));
        let mapped = Arc::new((cases.clone(), maps.collect::<Result<Vec<_>>>()?));
        answer.figure("patterns", &mapped, move |(cases, maps)| Ok(figure::patterns(cases, maps, varied)));
        answer.figure("coexistence", &mapped, move |(cases, maps)| Ok(figure::coexistence(cases, maps, varied)));
        answer.figure("feeding", &cases, move |cases| Ok(figure::feeding(cases, varied)));
        Ok(answer)
    }

    fn topic(&self) -> String {
        format!("type {}", self.kind)
    }
}

fn report_counts(cases: &[Case], answer: &mut Answer) -> Result<()> {
    let cases: Vec<CaseSummary> = cases.iter().map(Case::summary).collect();
    let fixed_points: usize = cases.iter().map(|case| case.fixed_points).sum();
    let stable: usize = cases.iter().map(|case| case.stable).sum();
    answer.say(format!("{fixed_points} fixed points, {stable} of them stable"));
    answer.table("cases.csv", &cases)?;
    answer.put(&CountsResult { fixed_points, stable, proportion_stable: stable as f64 / fixed_points as f64, cases })
}

fn report_tips(cases: &[Case], varied: Varied, answer: &mut Answer) -> Result<()> {
    let groups = Tips::of(cases, varied)?;
    let mean_vertices: Vec<MeanVertex> = groups.iter().map(Tips::mean).collect();
    for (group, mean) in groups.iter().zip(&mean_vertices) {
        let least = mean.least_feeding.map_or("none".into(), rounded);
        answer.say(format!("c = {}: mean F_min = {least} over {}", group.omnivory, counted(group.tips.len(), "model")));
    }
    let vertices: Vec<VertexRow> = groups.iter().flat_map(Tips::vertices).collect();
    answer.table("vertices.csv", &vertices)?;
    answer.table("mean_vertices.csv", &mean_vertices)?;
    answer.put(&TipsResult { vertices, falls: falls(&mean_vertices), mean_vertices })?;
    let groups = Arc::new(groups);
    answer.figure("boundaries", &groups, move |groups| Ok(figure::boundaries(groups, varied)));
    answer.figure("vertices", &groups, move |groups| Ok(figure::vertices(groups, varied)));
    Ok(())
}

fn report_shares(cases: &[Case], varied: Varied, answer: &mut Answer) -> Result<()> {
    let Some(shares) = ShareHistograms::of(cases) else { return Ok(()) };
    answer.put(&shares)?;
    type Bin = (f64, u64);
    let shares = Arc::new(shares);
    answer.csv("shares.csv", &shares, |shares, out| {
        Columns::new()
            .with("beta23_minus_beta24", |&(&(middle, _), _): &(&Bin, &Bin)| middle.into())
            .with("all", |&(&(_, count), _)| (count as f64).into())
            .with("stable", |&(_, &(_, count))| (count as f64).into())
            .write(out, shares.all.iter().zip(&shares.stable))
    });
    answer.figure("shares", &shares, move |shares| Ok(figure::shares(shares, varied)));
    Ok(())
}

fn write_points(cases: &[Case], varied: Varied, out: Sink) -> std::io::Result<()> {
    Columns::new()
        .with("production", |(case, _): &(&Case, &Sample)| case.production.as_str().into())
        .with("varied", |(case, _)| varied.key(case.model.production.form).into())
        .with("c", |(case, _)| case.model.omnivory.into())
        .with("H", |(_, sample)| sample.half_saturation.into())
        .with("value", |(_, sample)| sample.varied.into())
        .with("x1", |(_, sample)| sample.biomass.into())
        .with("S", |(_, sample)| sample.generalized.production.into())
        .with_each(&["F2", "F3", "F4"], |(_, sample), consumer| sample.generalized.feeding[consumer])
        .with("w", |(_, sample)| sample.generalized.omnivory.into())
        .with("coexisting", |(_, sample)| sample.coexisting.into())
        .with("stable", |(_, sample)| sample.class.is_stable().into())
        .with("pattern", |(_, sample)| sample.class.pattern().as_str().into())
        .write(out, cases.iter().flat_map(|case| case.samples.iter().map(move |sample| (case, sample))))
}
