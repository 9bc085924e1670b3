//! `pool`: the links that a species pool implies.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::pool_links::PoolLinks;
use crate::error::Result;
use crate::figure;
use crate::formats::ReadOptions;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::pool::PoolSource;
use crate::study::keys::subject::unless_default;
use crate::study::tables::write_square;
use crate::text::rounded;
use crate::web::pool::PoolModel;

/// Draw the link probabilities and frequencies of a species pool.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct PoolStudy {
    /// Which of the pool's data the links follow.
    model: PoolModel,
    /// Other models, whose frequencies are drawn before this one's.
    #[cfg_attr(feature = "cli", arg(value_delimiter = ','))]
    beside: Option<Vec<PoolModel>>,
    /// The webs to count links in.
    webs: u64,
    /// beaufort, or a table of names and masses.
    #[cfg_attr(feature = "cli", arg(index = 1, value_name = "POOL", value_parser = clap::value_parser!(String)))]
    pool: PoolSource,
    #[serde(serialize_with = "unless_default")]
    #[cfg_attr(feature = "cli", command(flatten))]
    read: ReadOptions,
}

impl Default for PoolStudy {
    fn default() -> Self {
        Self {
            model: PoolModel::default(),
            beside: None,
            webs: 100,
            pool: PoolSource::default(),
            read: ReadOptions::default(),
        }
    }
}

impl Command for PoolStudy {
    const ABOUT: About =
        About::new("pool", Group::ManyWebs, &["beaufort --model habitats"], &[Use::Seed, Use::Threads, Use::TableOnly]);

    fn outputs(&self) -> Outputs {
        Outputs::new(&["frequency.csv"], &["probability", "traits", "shares", "frequency"])
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        let pool = Arc::new(self.pool.load(&mut self.read, job)?);
        let webs = self.webs;
        job.claim_folder()?;
        let links_of = |model: PoolModel| PoolLinks::compute(&pool, model, webs, job.common.seed, job.observer);
        let links = Arc::new(links_of(self.model)?);
        let beside = self.beside.iter().flatten().filter(|_| job.wants_figures());
        let mut drawn: Vec<(PoolModel, PoolLinks)> =
            beside.map(|&model| Ok((model, links_of(model)?))).collect::<Result<_>>()?;
        drawn.push((self.model, PoolLinks::clone(&links)));
        let subject = self.pool.title();
        let mut answer = Answer::default();
        let mean_links = rounded(links.link_frequency.iter().flatten().sum());
        answer.say(format!("{} resident species; {mean_links} links a web on average", links.names.len()));
        answer.put(&*links)?;
        answer.figure("probability", &pool, |_| Ok(figure::pool::standard_probability()));
        answer.figure("traits", &pool, |pool| Ok(figure::pool::own_probabilities(pool, subject)));
        answer.figure("shares", &links, |links| Ok(figure::pool::loss_shares(links, subject)));
        answer.csv("frequency.csv", &links, |links, out| {
            write_square(out, "prey \\ predator", &links.names, &links.link_frequency)
        });
        answer.figure("frequency", &Arc::new(drawn), move |drawn| Ok(figure::pool::frequencies(drawn, webs, subject)));
        Ok(answer)
    }

    fn topic(&self) -> String {
        self.pool.name()
    }
}
