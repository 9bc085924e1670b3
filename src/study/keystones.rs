//! `keystones`: P after removing each link and each species.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Job;
use super::eigen::square_table;

use super::subject::Modelled;
use super::sweeps::grid_line;
use super::task::Command;
use crate::analysis::keystones::{Edit, Keystones, Starved, press_response, steadiest_point};
use crate::analysis::links::with_fixed_turnover;
use crate::error::Result;
use crate::figure::{self, profile::proportion};
use crate::model::{Axes, Parameter, Point};
use crate::text::{quoted, rounded};
use crate::web::Web;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct KeystonesStudy {
    additions: bool,
    starved: Starved,
    /// The point of the press response.
    at: Option<Vec<f64>>,
    #[serde(flatten)]
    target: Modelled,
}

impl Command for KeystonesStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        let (named, model) = self.target.load(job)?;
        let (axes, options) =
            (self.target.sweeps.fill(&Axes::for_survey(model.len()))?, self.target.modelling.options());
        let middle = Point::from_fn(|parameter| axes[parameter].at_share(0.5));
        let placed = |values: &Vec<f64>| {
            super::path::placed(middle.as_slice(), &[0, 1, 2], values)
                .map(|point| Point::from_fn(|parameter| point[parameter as usize]))
        };
        let chosen = self.at.as_ref().map(placed).transpose()?;
        // A point that is not stable is refused before the long work.
        chosen.map(|point| press_response(&model, &point)).transpose()?;
        job.say(grid_line(&axes.space())?);
        job.prepare()?;
        let keystones = Keystones::compute(
            &with_fixed_turnover(&named.web, &options)?,
            &job.survey(&axes, options),
            self.additions,
            self.starved,
        )?;
        report(&named.web, &keystones, self.starved, job)?;
        let about = self.target.modelling.about(&named);
        let intact = format!("{} when intact", proportion(keystones.baseline.proportion_stable()));
        let caption =
            figure::caption(&[&intact, &about, &figure::settings(&axes, &[Parameter::Production, Parameter::Feeding])]);
        let title = format!("Keystones of {}", named.name);
        job.figure("keystones", &title, || Ok(figure::keystones::ranked(&named.web, &keystones).captioned(&caption)))?;
        job.figure("web", &title, || Ok(figure::keystones::coloured_web(&named.web, &keystones).captioned(&caption)))?;
        let Some(point) =
            chosen.map_or_else(|| steadiest_point(&model, &keystones.baseline), |point| Ok(Some(point)))?
        else {
            job.note("no point of the grid is stable, so there is no press response; `webstab profile` says why");
            return Ok(());
        };
        let (response, settings) = (press_response(&model, &point)?, figure::settings(&Axes::at(&point)?, &[]));
        job.say(format!("press response at {settings}"));
        job.put("press", serde_json::json!({"point": point, "names": model.names(), "response": response}));
        job.figure("press", format!("Press response of {}", named.name), || {
            Ok(figure::keystones::press(model.names(), &response).captioned(settings))
        })?;
        square_table(job, "press.csv", "response of \\ to", model.names(), &response)
    }

    fn topic(&self) -> String {
        self.target.subject.topic()
    }
}

fn report(web: &Web, keystones: &Keystones, rule: Starved, job: &mut Job) -> Result<()> {
    let before = keystones.baseline.proportion_stable();
    job.say(format!("P = {} when intact", rounded(before)));
    job.put("points", keystones.baseline.stable().len());
    job.put("stable", keystones.baseline.stable_count());
    job.put("proportion_stable", before);
    let mut tables: [Vec<Vec<Value>>; 3] = Default::default();
    for outcome in &keystones.outcomes {
        let (table, verb, species) = match &outcome.edit {
            Edit::RemoveLink(ends) => (0, "without", &ends[..]),
            Edit::RemoveSpecies(species) => (1, "without", std::slice::from_ref(species)),
            Edit::AddLink(ends) => (2, "with", &ends[..]),
        };
        let (names, after) = (species.iter().map(|&species| web.name(species)), keystones.proportion(outcome));
        if let Some(after) = after.filter(|&after| after != before && tables[table].len() < 3) {
            job.say(format!(
                "P = {} {verb} {}",
                rounded(after),
                names.clone().map(quoted).collect::<Vec<_>>().join(" → ")
            ));
        }
        let starved: Vec<&str> = outcome.starved.iter().map(|&species| web.name(species)).collect();
        let values = record![outcome.stable, after, after.map(|after| after - before), starved.join("; ")];
        tables[table].push(names.map(Value::from).chain(values).collect());
    }
    if keystones.outcomes.iter().any(|outcome| !outcome.starved.is_empty()) {
        job.note(match rule {
            Starved::Produce => "a consumer that a removal leaves without prey counts as a producer (see the column starved); --starved die removes it instead",
            Starved::Die => "species that a removal cuts off from all producers are removed too (see the column starved)",
        });
    }
    let kinds: [(&str, &[&str]); 3] =
        [("links", &["prey", "predator"]), ("species", &["name"]), ("additions", &["prey", "predator"])];
    for ((key, names), rows) in
        kinds.into_iter().zip(tables).filter(|((key, _), rows)| *key != "additions" || !rows.is_empty())
    {
        job.records(
            &format!("{key}.csv"),
            key,
            &[names, &["stable", "proportion_stable", "change", "starved"]].concat(),
            rows,
        )?;
    }
    Ok(())
}
