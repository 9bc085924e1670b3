//! `sheet`: the profiles of every U/L web with one N and U.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::{Plane, SharedGrid, each, shape};
use crate::error::{Result, invalid, require};
use crate::figure::links::Member;
use crate::figure::{self, profile::proportion};
use crate::model::Axes;
use crate::numerics::Progress;
use crate::statistics::{extremes, peak_spacing};
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::subject::Modelling;
use crate::study::keys::sweeps::{Drawing, Sweeps};
use crate::web::Web;

/// A sheet with more would not be legible.
const MAX_PROFILES: usize = 300;

/// Draw the profiles of every L for one N and U, named by shape.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct SheetStudy {
    /// Each ul:N,U, or ul:N,U,L to stop at that L.
    #[cfg_attr(feature = "cli", arg(index = 1, value_name = "FAMILY", required = true))]
    families: Vec<String>,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    drawing: Drawing,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    sweeps: Sweeps,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    modelling: Modelling,
}

#[derive(Serialize)]
struct SheetResult {
    points: usize,
    webs: Vec<WebRow>,
    families: Vec<FamilyResult>,
}

#[derive(Serialize)]
struct FamilyResult {
    least_proportion: Option<f64>,
    greatest_proportion: Option<f64>,
    /// The median distance in L between neighbouring peaks of P.
    peak_spacing: Option<f64>,
}

impl FamilyResult {
    fn of(family: &[Member]) -> Self {
        let proportions: Vec<f64> = family.iter().map(|member| member.proportion_stable).collect();
        let range = extremes(proportions.iter().copied());
        Self {
            least_proportion: range.map(|(least, _)| least),
            greatest_proportion: range.map(|(_, greatest)| greatest),
            peak_spacing: peak_spacing(&proportions),
        }
    }
}

#[derive(Default, Serialize)]
struct WebRow {
    #[serde(rename = "N")]
    count: usize,
    #[serde(rename = "U")]
    upper: usize,
    #[serde(rename = "L")]
    lower: usize,
    links: usize,
    stable: usize,
    proportion_stable: f64,
    shape: Option<&'static str>,
}

/// N, U and L of each member.
fn members(family: &str) -> Result<Vec<[usize; 3]>> {
    let numbers: Option<Vec<usize>> =
        family.trim_start_matches("ul:").split(',').map(|number| number.trim().parse().ok()).collect();
    let [count, upper, last] = match numbers.as_deref() {
        Some(&[count, upper]) => [count, upper, count.saturating_sub(1).max(upper)],
        Some(&[count, upper, last]) => [count, upper, last],
        _ => return Err(invalid!("a family is ul:N,U, or ul:N,U,L to stop at that L")),
    };
    Web::ul(count, upper, last)?;
    Ok((upper..=last).map(|lower| [count, upper, lower]).collect())
}

fn measure(
    [count, upper, lower]: [usize; 3],
    grid: &SharedGrid,
    drawn: [usize; 2],
    progress: &dyn Progress,
) -> Result<(WebRow, Member)> {
    let web = Web::ul(count, upper, lower)?;
    let profile = grid.profile(&web, progress)?;
    let proportion_stable = profile.proportion_stable();
    let shape = shape(&profile);
    let row = WebRow {
        count,
        upper,
        lower,
        links: web.links().len(),
        stable: profile.stable_count(),
        proportion_stable,
        shape,
    };
    Ok((row, Member { count, upper, lower, proportion_stable, shape, plane: Plane::of(&profile.map, drawn) }))
}

impl Command for SheetStudy {
    const ABOUT: About =
        About::new("sheet", Group::ManyWebs, &["ul:20,3 ul:20,4"], &[Use::Engine, Use::Threads, Use::AxisOfF])
            .with_axes(|| Ok(Axes::default_for_many(2)));

    fn outputs(&self) -> Outputs {
        Outputs::new(&["sheet.csv"], &["sheet", "proportion"])
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        let read = |family: &String| members(family).map_err(|error| error.at(family));
        let families: Vec<Vec<[usize; 3]>> = self.families.iter().map(read).collect::<Result<_>>()?;
        let all = families.concat();
        require!(
            (1..=MAX_PROFILES).contains(&all.len()),
            "a sheet holds 1 to {MAX_PROFILES} profiles, but these \"families\" have {}",
            all.len()
        );
        let largest = all.iter().map(|&[count, ..]| count).fold(0, usize::max);
        let (axes, drawn) = self.sweeps.fill_plane(&mut self.drawing, &Axes::default_for_many(largest))?;
        job.announce(self.sweeps.grid_line(&axes.space())?);
        job.claim_folder()?;
        self.modelling.note_span(job);
        let options = self.modelling.options();
        let grid = SharedGrid { axes, options, engine: job.common.engine };
        let progress = job.observer;
        let (webs, members): (Vec<WebRow>, Vec<Member>) =
            each(&all, progress, |&web| measure(web, &grid, drawn, progress))?.into_iter().unzip();
        let mut answer = Answer::default();
        for WebRow { count, upper, lower, proportion_stable, shape, .. } in &webs {
            let verdict = figure::caption(&[&proportion(*proportion_stable), shape.unwrap_or_default()]);
            answer.say(format!("ul:{count},{upper},{lower}: {verdict}"));
        }
        let mut members = members.into_iter();
        let families: Vec<Vec<Member>> =
            families.iter().map(|family| members.by_ref().take(family.len()).collect()).collect();
        let summaries = families.iter().map(|family| FamilyResult::of(family)).collect();
        let found = Arc::new((families, axes.space().describe(&drawn)));
        answer.figure("sheet", &found, |(families, settings)| Ok(figure::links::family_profiles(families, settings)));
        answer.figure("proportion", &found, |(families, settings)| {
            Ok(figure::links::family_proportions(families, settings))
        });
        answer.table("sheet.csv", &webs)?;
        answer.put(&SheetResult { points: axes.grid()?.points(), webs, families: summaries })?;
        Ok(answer)
    }

    fn topic(&self) -> String {
        self.families.join(" ")
    }
}
