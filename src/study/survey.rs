//! `survey`: the fixed points of the four-species models over their parameters.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Job;
use super::task::Command;
use crate::dynamics::explicit::Explicit;
use crate::dynamics::four_species::FourSpecies;
use crate::dynamics::production::{PRESETS, Production};
use crate::dynamics::regions::{Region, Tip};
use crate::dynamics::survey::{Sample, Varied, survey};
use crate::error::{Result, require};
use crate::figure::{self, survey::Map};
use crate::formats::write::Cell;
use crate::statistics::{Moments, histogram};
use crate::text::rounded;

/// A fixed point takes 160 bytes.
const MAX_SETTINGS: usize = 5_000_000;
const MAX_CASES: usize = 32;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct SurveyStudy {
    /// 1: A = H + 1, and the production varies. 2: A varies.
    #[serde(rename = "type")]
    kind: u8,
    productions: Vec<String>,
    #[serde(rename = "c")]
    omnivory: Vec<f64>,
    /// In type 1, p varies instead of the production.
    vary_p: bool,
    /// The numbers of values of H and of the other parameter.
    grid: [usize; 2],
    /// Writes every fixed point to a table.
    points: bool,
}

impl Default for SurveyStudy {
    fn default() -> Self {
        Self { kind: 2, productions: Vec::new(), omnivory: Vec::new(), vary_p: false, grid: [200, 300], points: false }
    }
}

/// One production at one c.
struct Case<'a> {
    production: &'a str,
    model: FourSpecies,
    samples: Vec<Sample>,
}

impl Case<'_> {
    fn title(&self) -> String {
        format!("{}, c = {}", self.production, self.model.omnivory)
    }
}

impl SurveyStudy {
    fn cases(&mut self, job: &Job) -> Result<(Varied, Vec<Case<'_>>)> {
        require!(
            matches!((self.kind, self.vary_p), (1, _) | (2, false)),
            "the type is 1 or 2, and only type 1 can vary p"
        );
        let varied = if self.kind == 2 {
            Varied::Attack
        } else if self.vary_p {
            Varied::Closure
        } else {
            Varied::Production
        };
        if self.productions.is_empty() {
            let all = if varied == Varied::Production {
                crate::dynamics::production::Form::ALL.map(|form| form.name()).to_vec()
            } else {
                PRESETS.into()
            };
            self.productions = all.into_iter().map(String::from).collect();
        }
        if self.omnivory.is_empty() {
            self.omnivory = vec![0.0, 0.5];
        }
        let count = self.productions.len() * self.omnivory.len();
        let settings = self.grid[0].saturating_mul(self.grid[1]).saturating_mul(count);
        require!(self.grid.iter().all(|&values| values > 1), "the grid needs at least two values of each parameter");
        require!(
            count <= MAX_CASES && settings <= MAX_SETTINGS,
            "a survey is limited to {MAX_CASES} cases and {MAX_SETTINGS} settings in all"
        );
        let mut cases: Vec<Case> = Vec::new();
        for (&omnivory, production) in self
            .omnivory
            .iter()
            .flat_map(|omnivory| self.productions.iter().map(move |production| (omnivory, production)))
        {
            let model = FourSpecies { omnivory, ..FourSpecies::new(Production::preset(production)?) };
            model.check()?;
            cases.push(Case { production, model, samples: Vec::new() });
        }
        job.prepare()?;
        job.observer.begin(settings as u64);
        cases.iter_mut().try_for_each(|case| {
            survey(&case.model, varied, self.grid, job.observer).map(|samples| case.samples = samples)
        })?;
        Ok((varied, cases))
    }
}

impl Command for SurveyStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        let (title, with_points) = (format!("Four species, type {}", self.kind), self.points);
        let (varied, cases) = self.cases(job)?;
        report_counts(&cases, job)?;
        report_tips(&cases, varied, &title, job)?;
        report_shares(&cases, &title, job)?;
        if with_points {
            let row = |case: &Case, sample: &Sample| -> Vec<Cell> {
                let own = sample.generalized;
                let numbers =
                    [case.model.omnivory, sample.half_saturation, sample.varied, sample.biomass, own.production]
                        .into_iter()
                        .chain(own.feeding);
                let numbers = numbers
                    .chain([own.omnivory, sample.coexisting as f64, f64::from(sample.class.is_stable())])
                    .map(Cell::from);
                [case.production.into(), varied.key(case.model.production.form).into()]
                    .into_iter()
                    .chain(numbers)
                    .chain([sample.class.pattern().as_str().into()])
                    .collect()
            };
            let header = [
                "production",
                "varied",
                "c",
                "H",
                "value",
                "x1",
                "S",
                "F2",
                "F3",
                "F4",
                "w",
                "coexisting",
                "stable",
                "pattern",
            ];
            job.table(
                "points.csv",
                &header,
                cases.iter().flat_map(|case| case.samples.iter().map(move |sample| row(case, sample))),
            )?;
        }
        if job.options.no_figures {
            return Ok(());
        }
        let map = |case: &Case| match varied {
            Varied::Attack => Ok(Map::traced(
                case.title(),
                &Region { model: case.model, unit_point: false }.trace(&Map::rows(), 200, true)?,
            )),
            _ => Ok(Map::scattered(case.title(), case.samples.iter().filter(|sample| !sample.is_unit_point()))),
        };
        let maps: Vec<Map> = cases.iter().map(map).collect::<Result<_>>()?;
        let caption =
            if varied == Varied::Attack { "white: no fixed point" } else { "fixed points other than the unit point" };
        job.figure("patterns", &title, || Ok(figure::survey::patterns(&maps).captioned(caption)))?;
        job.figure("coexistence", &title, || Ok(figure::survey::coexistence(&maps).captioned(caption)))?;
        let clouds: Vec<(String, Vec<Sample>)> = cases.into_iter().map(|case| (case.title(), case.samples)).collect();
        job.figure("feeding", &title, || Ok(figure::survey::feeding(&clouds)))
    }

    fn topic(&self) -> String {
        format!("type {}", self.kind)
    }
}

fn report_counts(cases: &[Case], job: &mut Job) -> Result<()> {
    let stable = |case: &Case| case.samples.iter().filter(|sample| sample.class.is_stable()).count();
    let (all, all_stable): (usize, usize) =
        (cases.iter().map(|case| case.samples.len()).sum(), cases.iter().map(stable).sum());
    job.say(format!("{all} fixed points, {all_stable} of them stable"));
    job.put("fixed_points", all);
    job.put("stable", all_stable);
    job.put("proportion_stable", all_stable as f64 / all as f64);
    let row = |case: &Case| {
        let settings = case.samples.chunk_by(|a, b| (a.half_saturation, a.varied) == (b.half_saturation, b.varied));
        let bistable =
            settings.filter(|points| points.iter().filter(|point| point.class.is_stable()).count() > 1).count();
        record![
            case.production,
            case.model.omnivory,
            case.samples.len(),
            stable(case),
            case.samples.iter().map(|sample| sample.coexisting).max(),
            bistable
        ]
    };
    job.records(
        "cases.csv",
        "cases",
        &["production", "c", "fixed_points", "stable", "most_coexisting", "bistable_settings"],
        cases.iter().map(row).collect(),
    )
}

/// F_min of each type 2 case, and of the unit point at each c.
fn report_tips(cases: &[Case], varied: Varied, title: &str, job: &mut Job) -> Result<()> {
    let mut groups: Vec<(String, Vec<(String, Tip)>)> = Vec::new();
    let (mut rows, mut means): (Vec<Vec<Value>>, Vec<Vec<Value>>) = Default::default();
    for group in cases.chunk_by(|a, b| a.model.omnivory == b.model.omnivory) {
        let (omnivory, mut tips) = (group[0].model.omnivory, Vec::new());
        let regions = group
            .iter()
            .filter(|_| varied == Varied::Attack)
            .map(|case| (case.production, Region { model: case.model, unit_point: false }));
        for (name, region) in regions.chain([("unit point", Region { model: group[0].model, unit_point: true })]) {
            let Some(tip) = region.tip()? else { continue };
            rows.push(record![
                name,
                omnivory,
                tip.vertex.generalized.mean_feeding(),
                tip.vertex.generalized.production,
                tip.vertex.half_saturation,
                tip.vertex.varied
            ]);
            tips.push((name.to_owned(), tip));
        }
        let feeding: Moments = tips.iter().map(|one| one.1.vertex.generalized.mean_feeding()).collect();
        let production: Moments = tips.iter().map(|one| one.1.vertex.generalized.production).collect();
        job.say(format!(
            "c = {omnivory}: mean F_min = {} over {}",
            feeding.mean().map_or("none".into(), rounded),
            crate::text::counted(tips.len(), "model")
        ));
        means.push(record![omnivory, feeding.mean(), production.mean()]);
        groups.push((format!("c = {omnivory}"), tips));
    }
    job.records("vertices.csv", "vertices", &["production", "c", "F_min", "S", "H", "A"], rows)?;
    if let [first, .., last] = &means[..] {
        let feeding = first[1].as_f64().zip(last[1].as_f64());
        job.put("F_min_fall", feeding.map(|(first, last)| first - last));
        job.put("relative_F_min_fall", feeding.map(|(first, last)| (first - last) / (1.0 - first)));
    }
    job.records("mean_vertices.csv", "mean_vertices", &["c", "F_min", "S"], means)?;
    let [boundaries, vertices] = figure::survey::boundaries(&groups);
    job.figure("boundaries", title, || {
        Ok(boundaries.captioned("the main stable region lies to the left of each line"))
    })?;
    job.figure("vertices", title, || Ok(vertices.captioned("the tip of each model's main stable region")))
}

/// `beta23 - beta24 = 1 - 2w`, over the omnivorous cases.
fn report_shares(cases: &[Case], title: &str, job: &mut Job) -> Result<()> {
    let samples = || cases.iter().filter(|case| case.model.omnivory > 0.0).flat_map(|case| &case.samples);
    if samples().next().is_none() {
        return Ok(());
    }
    let groups = [("all fixed points", false), ("stable fixed points", true)].map(|(name, only_stable)| {
        let differences = samples()
            .filter(|sample| !only_stable || sample.class.is_stable())
            .map(|sample| 1.0 - 2.0 * sample.generalized.omnivory);
        (name.to_owned(), histogram(differences, (-1.0, 1.0), 200))
    });
    // The bins at the ends are left out of the search, because the stable points pile up at 1.
    let peak =
        |group: usize| groups[group].1.iter().filter(|bin| bin.0.abs() < 0.9).max_by_key(|bin| bin.1).map(|bin| bin.0);
    job.put("share_peak", peak(0));
    job.put("stable_share_peak", peak(1));
    job.table(
        "shares.csv",
        &["beta23_minus_beta24", "all", "stable"],
        groups[0]
            .1
            .iter()
            .zip(&groups[1].1)
            .map(|(all, stable)| [all.0, all.1 as f64, stable.1 as f64].map(Cell::from).into()),
    )?;
    job.figure("shares", title, || Ok(figure::survey::shares(&groups)))
}
