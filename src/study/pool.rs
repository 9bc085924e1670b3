//! Where a species pool comes from, and `pool`: the links that it implies.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Job;
use super::eigen::square_table;
use super::task::Command;
use crate::error::{Error, Result, require};
use crate::figure;
use crate::formats::{self, ReadOptions};
use crate::numerics::{Axis, Random};
use crate::web::Web;
use crate::web::pool::{Pool, PoolModel, STANDARD_TRAITS, Sampler, Variant, link_probability};

pub(super) const BEAUFORT: &str = "beaufort";
/// Curves of more species could not be told apart.
const CURVES_SHOWN: usize = 8;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(untagged, try_from = "Value")]
pub(super) enum PoolSource {
    /// A built-in name, or a path.
    Text(String),
    Inline(Pool),
}

impl TryFrom<Value> for PoolSource {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        value
            .as_str()
            .map_or_else(|| formats::json::typed(&value).map(Self::Inline), |text| Ok(Self::Text(text.to_owned())))
    }
}

impl Default for PoolSource {
    fn default() -> Self {
        Self::Text(BEAUFORT.into())
    }
}

impl PoolSource {
    pub fn text(&self) -> &str {
        if let Self::Text(text) = self { text } else { "" }
    }

    pub fn name(&self) -> String {
        std::path::Path::new(self.text()).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// For titles. A file's name is no part of a study, so that a resumed or merged run draws the same figures.
    pub fn title(&self) -> &'static str {
        if self.text() == BEAUFORT { "the Beaufort Sea" } else { "the species pool" }
    }

    /// A pool from a file is then held inline, so that the saved study repeats without the file.
    pub fn load(&mut self, options: &mut ReadOptions, job: &mut Job) -> Result<Pool> {
        let pool = match &*self {
            Self::Inline(pool) => return Ok(pool.clone()),
            Self::Text(text) if text == BEAUFORT => return formats::pool::beaufort(),
            Self::Text(text) => {
                let mut notes: Vec<String> = Vec::new();
                let pool = formats::pool::read(&job.folder.join(text), &std::mem::take(options), &mut notes)?;
                notes.into_iter().for_each(|note| job.note(note));
                pool
            }
        };
        *self = Self::Inline(pool.clone());
        Ok(pool)
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct PoolStudy {
    model: PoolModel,
    webs: Option<u64>,
    pool: PoolSource,
    #[serde(serialize_with = "super::subject::unless_default")]
    read: ReadOptions,
}

/// beta: each predator's share of each prey's losses, with prey in rows.
fn loss_shares(web: &Web, weight: impl Fn(usize, usize) -> f64) -> Vec<Vec<f64>> {
    let mut rows = vec![vec![0.0; web.len()]; web.len()];
    web.links().iter().for_each(|link| rows[link.prey][link.predator] = weight(link.prey, link.predator));
    for row in &mut rows {
        let total = row.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        row.iter_mut().for_each(|share| *share /= total);
    }
    rows
}

impl Command for PoolStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        let pool = self.pool.load(&mut self.read, job)?;
        let (sampler, webs) = (Sampler::new(&pool, &Variant::of(self.model))?, *self.webs.get_or_insert(100));
        require!((1..=100_000).contains(&webs), "the number of webs must lie in 1..100000");
        let (members, seed, title) = (sampler.members(), job.common.seed, self.pool.title());
        let draw = |index: u64| sampler.web(&members, &sampler.draw_links(&members, &mut Random::new(seed, index)));
        let (first, mut counts) = (draw(0)?, vec![vec![0.0; members.len()]; members.len()]);
        for index in 0..webs {
            draw(index)?.links().iter().for_each(|link| counts[link.prey][link.predator] += 1.0);
        }
        let frequencies: Vec<Vec<f64>> =
            counts.iter().map(|row| row.iter().map(|count| count / webs as f64).collect()).collect();
        let curve = |chance: &dyn Fn(f64) -> f64| {
            Axis::known_range((-4.0, 16.0), 801)
                .values()
                .map(|power| [10f64.powf(power), chance(10f64.powf(power))])
                .collect()
        };
        let mut curves = vec![("standard traits".to_owned(), curve(&|ratio| link_probability(STANDARD_TRAITS, ratio)))];
        job.figure("probability", "Link probability against the ratio of masses", || {
            Ok(figure::pool::probabilities(&curves))
        })?;
        let special = pool.members().iter().filter(|member| member.traits.is_some()).take(CURVES_SHOWN - 1);
        curves.extend(special.map(|member| (member.name.clone(), curve(&|ratio| member.own_probability(ratio)))));
        job.figure("traits", format!("Species of {title} with traits of their own"), || {
            Ok(figure::pool::probabilities(&curves))
        })?;
        let (names, model) = (first.names(), self.model.name());
        let shares = [
            ("even".to_owned(), loss_shares(&first, |_, _| 1.0)),
            (
                "weighted by link probability".to_owned(),
                loss_shares(&first, |prey, predator| sampler.probability(members[prey], members[predator])),
            ),
        ];
        job.figure("shares", format!("Losses to predators in one web of {title}"), || {
            Ok(figure::pool::shares(&names, "share of the prey's losses", &shares))
        })?;
        square_table(job, "frequency.csv", "prey \\ predator", &names, &frequencies)?;
        job.say(format!(
            "{} resident species; {} links a web on average",
            names.len(),
            crate::text::rounded(frequencies.iter().flatten().sum())
        ));
        job.put("names", &names);
        job.put("link_frequency", &frequencies);
        let panel = [(format!("{model} model, {webs} webs"), frequencies)];
        job.figure("frequency", format!("Links in webs of {title}"), || {
            Ok(figure::pool::shares(&names, "share of webs with the link", &panel))
        })
    }

    fn topic(&self) -> String {
        self.pool.name()
    }
}
