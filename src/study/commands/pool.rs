//! `pool`: the links that a species pool implies.

use serde::{Deserialize, Serialize};

use crate::analysis::pool_links::PoolLinks;
use crate::error::Result;
use crate::figure;
use crate::formats::ReadOptions;
use crate::study::command::Command;
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::pool::PoolSource;
use crate::study::keys::subject::unless_default;
use crate::study::tables::write_square;
use crate::text::rounded;
use crate::web::pool::PoolModel;

const USUAL_WEBS: u64 = 100;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::study) struct PoolStudy {
    model: PoolModel,
    /// Other models, whose frequencies are drawn before this one's.
    beside: Option<Vec<PoolModel>>,
    webs: Option<u64>,
    pool: PoolSource,
    #[serde(serialize_with = "unless_default")]
    read: ReadOptions,
}

impl Command for PoolStudy {
    fn outputs(&self) -> Outputs {
        Outputs::new(&["frequency.csv"], &["probability", "traits", "shares", "frequency"])
    }

    fn run(&mut self, job: &mut Job) -> Result<()> {
        let pool = self.pool.load(&mut self.read, job)?;
        let webs = *self.webs.get_or_insert(USUAL_WEBS);
        job.prepare()?;
        let links = PoolLinks::compute(&pool, self.model, webs, job.common.seed, job.observer)?;
        let subject = self.pool.title();
        job.figure("probability", &|| Ok(figure::pool::standard_probability()))?;
        job.figure("traits", &|| Ok(figure::pool::own_probabilities(&pool, subject)))?;
        job.figure("shares", &|| Ok(figure::pool::loss_shares(&links, subject)))?;
        job.csv("frequency.csv", &|out| write_square(out, "prey \\ predator", &links.names, &links.link_frequency))?;
        let mean_links = rounded(links.link_frequency.iter().flatten().sum());
        job.say(format!("{} resident species; {mean_links} links a web on average", links.names.len()));
        job.put(&links)?;
        let seed = job.common.seed;
        let progress = job.observer;
        job.figure("frequency", &|| {
            let of = |&model: &PoolModel| Ok((model, PoolLinks::compute(&pool, model, webs, seed, progress)?));
            let others = self.beside.iter().flatten().map(of);
            Ok(figure::pool::frequencies(
                &others.chain([Ok((self.model, links.clone()))]).collect::<Result<Vec<_>>>()?,
                webs,
                subject,
            ))
        })
    }

    fn topic(&self) -> String {
        self.pool.name()
    }
}
