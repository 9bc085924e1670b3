//! `sheet`: the profiles of every U/L web with one N and U.

use serde::{Deserialize, Serialize};

use super::Job;
use super::subject::Modelling;
use super::sweeps::{Sweeps, grid_line};
use super::task::Command;
use crate::analysis::shape;
use crate::error::{Result, invalid, require};
use crate::figure::{self, profile::proportion};
use crate::model::Axes;
use crate::web::Web;

/// A sheet with more would not be legible.
const MAX_PROFILES: usize = 300;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct SheetStudy {
    /// Each `ul:N,U`, or `ul:N,U,L` to stop at that L.
    families: Vec<String>,
    draw: Vec<String>,
    #[serde(flatten)]
    sweeps: Sweeps,
    #[serde(flatten)]
    modelling: Modelling,
}

/// N, U and L of each member.
fn members(family: &str) -> Result<Vec<[usize; 3]>> {
    let numbers: Option<Vec<usize>> =
        family.trim_start_matches("ul:").split(',').map(|number| number.trim().parse().ok()).collect();
    let (count, upper, last) = match numbers.as_deref() {
        Some(&[count, upper]) => (count, upper, count.saturating_sub(1).max(upper)),
        Some(&[count, upper, last]) => (count, upper, last),
        _ => return Err(invalid!("a family is ul:N,U, or ul:N,U,L to stop at that L")),
    };
    Web::ul(count, upper, last)?;
    Ok((upper..=last).map(|lower| [count, upper, lower]).collect())
}

impl Command for SheetStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        let families: Vec<Vec<[usize; 3]>> = self
            .families
            .iter()
            .map(|family| members(family).map_err(|error| error.at(family)))
            .collect::<Result<_>>()?;
        let webs = families.concat();
        require!(
            (1..=MAX_PROFILES).contains(&webs.len()),
            "a sheet holds 1 to {MAX_PROFILES} profiles, but these \"families\" have {}",
            webs.len()
        );
        let largest = webs.iter().map(|web| web[0]).max().unwrap_or(2);
        let (axes, drawn) = self.sweeps.fill_plane(&mut self.draw, &Axes::for_survey(largest))?;
        job.say(grid_line(&axes.space())?);
        job.prepare()?;
        let survey = job.survey(&axes, self.modelling.options());
        let results = survey.each(&webs, |&[count, upper, lower]| {
            let web = Web::ul(count, upper, lower)?;
            let profile = survey.profile(&web)?;
            Ok((
                web.links().len(),
                profile.stable_count(),
                profile.proportion_stable(),
                shape(&profile),
                profile.plane(drawn),
            ))
        })?;
        let (mut rows, mut panels, mut series) = (Vec::new(), Vec::new(), Vec::new());
        let mut results = results.iter();
        for family in &families {
            let (mut group, mut points) = (Vec::new(), Vec::new());
            for (&[count, upper, lower], (links, stable, share, shape, plane)) in family.iter().zip(results.by_ref()) {
                job.say(format!(
                    "ul:{count},{upper},{lower}: {}",
                    figure::caption(&[&proportion(*share), shape.unwrap_or_default()])
                ));
                rows.push(record![count, upper, lower, links, stable, share, shape]);
                group.push((format!("{count},{upper},{lower}: P = {share:.2}\n{}", shape.unwrap_or("–")), plane));
                points.push([lower as f64, *share]);
            }
            panels.push(group);
            series.push((format!("N = {}, U = {}", family[0][0], family[0][1]), points));
        }
        let caption = figure::settings(&axes, &drawn);
        job.figure(
            "sheet",
            "Profiles of U/L webs, by N,U,L",
            || Ok(figure::links::sheet(&panels).captioned(&caption)),
        )?;
        job.figure("proportion", "Stability of U/L webs", || Ok(figure::links::families(&series).captioned(&caption)))?;
        job.put("points", axes.grid()?.points());
        job.records("sheet.csv", "webs", &["N", "U", "L", "links", "stable", "proportion_stable", "shape"], rows)
    }

    fn topic(&self) -> String {
        self.families.join(" ")
    }
}
