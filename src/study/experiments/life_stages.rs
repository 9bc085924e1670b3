//! `life-stages`: what stages and their ageing do to fish and to the whole web.

use serde::{Deserialize, Serialize};

use super::{failure_table, names, report_failures};
use crate::dynamics::life_stages::{Constants, Kind, Lake, VARIANTS};
use crate::error::{Result, require};
use crate::figure::panels::{Panel, Plot};
use crate::formats::write::Cell;
use crate::numerics::{Axis, Random};
use crate::statistics::{Moments, quantile};
use crate::study::Job;
use crate::study::runner::{Experiment, Output, Rows, columns};
use crate::study::task::Command;
use crate::web::{Link, Species, Web};

const TITLE: &str = "Fish life stages";
const MEASURES: [&str; 8] = [
    "fish_species",
    "total_biomass",
    "total_cv",
    "fish_biomass",
    "fish_cv",
    "largest_fish_mass",
    "fish_mass_ratio",
    "sizes_overlap",
];
const MAX_SCATTER_WEBS: usize = 300;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Preset {
    #[default]
    Thesis,
    Paper,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::study) struct LifeStageStudy {
    preset: Preset,
    webs: Option<u64>,
    /// How many webs' equations to write out.
    equations: u64,
    constants: Constants,
}

fn biomass_of(lake: &Lake, year: &[f64], kind: Kind) -> f64 {
    year.iter().zip(&lake.kinds).filter(|(_, own)| **own == kind).map(|(biomass, _)| biomass).sum()
}

/// The [`MEASURES`] of one run. A coefficient of variation is in percent.
fn measures(lake: &Lake, years: &[Vec<f64>]) -> [Option<f64>; 8] {
    let (recorded, last) = (&years[lake.constants.years..], &years[years.len() - 1]);
    let total: Moments = recorded.iter().map(|year| year.iter().sum()).collect();
    let fish: Moments = recorded.iter().map(|year| biomass_of(lake, year, Kind::Fish)).collect();
    let variation = |sample: &Moments| Some(100.0 * sample.deviation()? / sample.mean()?);
    let adult = |species: usize| lake.masses[lake.fish[species][3]];
    let survivors = || (0..lake.fish.len()).filter(|&species| lake.fish[species].iter().any(|&node| last[node] > 0.0));
    let largest = survivors().max_by(|&a, &b| adult(a).total_cmp(&adult(b)));
    let (lightest, heaviest) = (0..lake.fish.len())
        .map(adult)
        .fold((f64::INFINITY, 0.0f64), |(low, high), mass| (low.min(mass), high.max(mass)));
    let overlap = f64::from(heaviest * lake.constants.stage_share(0.0) < lightest);
    [
        Some(survivors().count() as f64),
        total.mean(),
        variation(&total),
        fish.mean(),
        variation(&fish),
        largest.map(adult),
        largest.map(|species| lake.mass_ratios[species]),
        Some(overlap),
    ]
}

impl Experiment for LifeStageStudy {
    fn units(&self) -> u64 {
        self.webs.unwrap_or(0)
    }

    fn tables(&self) -> Vec<(&'static str, Vec<String>)> {
        vec![failure_table(), ("webs.csv", [columns("model"), names(&MEASURES)].concat())]
    }

    fn run(&self, _: u64, random: &mut Random, output: &mut Output) -> Result<()> {
        let lake = Lake::draw(&self.constants, random)?;
        for (variant, name) in VARIANTS.into_iter().enumerate() {
            if let Some(years) = output.unless_failed(name, lake.run(variant))? {
                output.row(1, [Cell::from(variant + 1)].into_iter().chain(measures(&lake, &years).map(Cell::from)));
            }
        }
        Ok(())
    }

    fn web(&self, _: u64, random: &mut Random) -> Result<Web> {
        let lake = Lake::draw(&self.constants, random)?;
        let species = lake
            .masses
            .iter()
            .enumerate()
            .map(|(node, &mass)| Species { mass: Some(mass), ..Species::new(node.to_string()) });
        Web::new(species.collect(), lake.links.iter().map(|link| Link::new(link.prey, link.predator)).collect())
    }
}

impl Command for LifeStageStudy {
    const IN_UNITS: bool = true;

    fn run(&mut self, job: &mut Job) -> Result<()> {
        self.constants.fill(self.preset == Preset::Paper)?;
        let webs = *self.webs.get_or_insert(500);
        require!(webs <= 1_000_000, "the number of webs is limited to 1000000");
        Lake::draw(&self.constants, &mut Random::new(job.common.seed, 0))?;
        job.note("not reproduced from the source: that total biomass rises with the largest surviving fish's mass");
        let Some(rows) = job.gather(self, self)? else { return Ok(()) };
        report_failures(&rows, job)?;
        let example = self.report(&rows, job)?;
        self.draw_example(example, job)?;
        job.equations(self.equations.min(webs), |_, random| Lake::draw(&self.constants, random))
    }

    fn topic(&self) -> String {
        if self.preset == Preset::Paper { "paper" } else { "" }.into()
    }
}

impl LifeStageStudy {
    /// Returns the first web in which every variant keeps a fish, or else 0.
    fn report(&self, rows: &Rows, job: &mut Job) -> Result<u64> {
        let mut all = vec![[[f64::NAN; 8]; 3]; self.units() as usize];
        rows.each(1, |row| {
            all[row.index() as usize][row.number("model") as usize - 1] = MEASURES.map(|column| row.number(column))
        })?;
        let whole = || all.iter().filter(|runs| runs.iter().all(|run| !run[0].is_nan()));
        let share =
            |holds: &dyn Fn(&[[f64; 8]; 3]) -> bool| whole().map(|runs| f64::from(holds(runs))).collect::<Moments>();
        let keeps_fish = |runs: &[[f64; 8]; 3]| runs.iter().all(|run| run[0] > 0.0);
        let (in_any, in_all) = (share(&|runs| runs.iter().any(|run| run[0] > 0.0)), share(&keeps_fish));
        job.say(format!(
            "fish survive in at least one variant in {} of the webs, and in all three in {}",
            in_any.describe(),
            in_all.describe()
        ));
        job.put("webs", in_any.count());
        job.put("fish_in_any", in_any);
        job.put("fish_in_all", in_all);
        job.put("sizes_overlap", share(&|runs| runs[0][7] > 0.0));
        let counts = || 0..=self.constants.fish_species;
        let survivors = [0, 1, 2].map(|variant| {
            (
                VARIANTS[variant].to_owned(),
                counts().map(|count| share(&|runs| runs[variant][0] == count as f64)).collect::<Vec<_>>(),
            )
        });
        let kept = |variant: usize| whole().filter(|runs| keeps_fish(runs)).map(move |runs| runs[variant]);
        let variation =
            |variant: usize, measure: usize, share: f64| quantile(kept(variant).map(|run| run[measure]), share);
        let table = (0..3).map(|variant| {
            record![
                variant + 1,
                VARIANTS[variant],
                variation(variant, 2, 0.5),
                variation(variant, 2, 0.75),
                variation(variant, 4, 0.5),
                variation(variant, 4, 0.75)
            ]
        });
        job.records(
            "models.csv",
            "models",
            &[
                "model",
                "name",
                "total_cv_median",
                "total_cv_upper_quartile",
                "fish_cv_median",
                "fish_cv_upper_quartile",
            ],
            table.collect(),
        )?;
        job.put("fish_species_left", survivors.iter().map(|one| &one.1).collect::<Vec<_>>());
        let spread = |label: &str, measure: usize| {
            let curve = |variant: usize| {
                (0..=50)
                    .filter_map(|step| {
                        Some([f64::from(step) / 50.0, variation(variant, measure, f64::from(step) / 50.0)?])
                    })
                    .collect()
            };
            Panel::new(
                "",
                ["share of webs", label],
                Plot::Lines((0..3).map(|variant| (VARIANTS[variant].to_owned(), curve(variant))).collect()),
            )
        };
        let caption = format!("the {} webs in which every variant keeps a fish", kept(0).count());
        let left = Panel::new(
            "",
            ["fish species left", "share of webs"],
            Plot::Categories(counts().map(|count| count.to_string()).collect(), survivors.into()),
        );
        job.panels("survivors", TITLE, "means with one standard error", 1, &[left])?;
        job.panels(
            "variation",
            TITLE,
            &format!("quantiles over {caption}"),
            2,
            &[spread("CV of total biomass, %", 2), spread("CV of fish biomass, %", 4)],
        )?;
        let cloud = |(x, across): (usize, &str), (y, up): (usize, &str)| {
            let series = (0..3).map(|variant| {
                (
                    VARIANTS[variant].to_owned(),
                    kept(variant).take(MAX_SCATTER_WEBS).map(|run| [run[x], run[y]]).collect(),
                )
            });
            Panel::new("", [across, up], Plot::Scatter(series.collect())).logarithmic([x == 5, false])
        };
        let ups =
            [(1, "total biomass"), (2, "CV of total biomass, %"), (3, "fish biomass"), (4, "CV of fish biomass, %")];
        let clouds: Vec<Panel> = [(5, "mass of the largest surviving fish"), (6, "its mass ratio Z")]
            .into_iter()
            .flat_map(|across| ups.map(|up| cloud(across, up)))
            .collect();
        job.panels("mass", TITLE, &caption, 4, &clouds)?;
        Ok(all.iter().position(keeps_fish).unwrap_or(0) as u64)
    }

    fn draw_example(&self, index: u64, job: &mut Job) -> Result<()> {
        if job.options.no_figures {
            return Ok(());
        }
        let lake = Lake::draw(&self.constants, &mut Random::new(job.common.seed, index))?;
        let curve = |adult: usize| {
            Axis::known_range((0.0, 3.0), 61)
                .values()
                .map(|age| [age, lake.masses[adult] * self.constants.stage_share(age)])
                .collect()
        };
        let curves =
            lake.fish.iter().enumerate().map(|(species, stages)| (format!("fish {}", species + 1), curve(stages[3])));
        let mut panels = vec![
            Panel::new("growth curves", ["age, years", "body mass"], Plot::Lines(curves.collect()))
                .logarithmic([false, true]),
        ];
        for (name, years) in
            VARIANTS.into_iter().enumerate().filter_map(|(variant, name)| Some((name, lake.run(variant).ok()?)))
        {
            let samples = (1..).map(f64::from).zip(&years).map(|(year, biomass)| {
                (
                    year,
                    [Kind::Producer, Kind::Invertebrate, Kind::Fish]
                        .map(|kind| biomass_of(&lake, biomass, kind))
                        .into(),
                )
            });
            panels.push(Panel::new(
                name,
                ["year", "biomass"],
                Plot::Biomass(names(&["producers", "invertebrates", "fish"]), samples.collect()),
            ));
        }
        job.panels("example", TITLE, &format!("web {index}"), 2, &panels)
    }
}
