//! What `describe` adds for a web with flows: each species' turnover and shares, and where the data do not balance.

use serde::Serialize;

use crate::error::Result;
use crate::model::{Model, ModelOptions, Parameter, TurnoverRule};
use crate::study::answer::Answer;
use crate::text::{rounded, shortened};
use crate::web::{Level, Web};

const NAME_WIDTH: usize = 32;

#[derive(Default, Clone, Serialize)]
pub(super) struct Shares {
    pool: bool,
    biomass: Option<f64>,
    turnover: f64,
    production_share: f64,
    mortality_share: Option<f64>,
    ecotrophic_efficiency: Option<f64>,
    imbalance: f64,
    weighted_level: Option<f64>,
}

#[derive(Default, Serialize)]
struct LinkRow<'a> {
    prey: &'a str,
    predator: &'a str,
    diet_share: f64,
    loss_share: Option<f64>,
}

#[derive(Serialize)]
struct FlowsResult<'a> {
    turnover_rule: TurnoverRule,
    pools: usize,
    weighted_level_max: Option<f64>,
    unbalanced: Vec<&'a str>,
    by_link: Vec<LinkRow<'a>>,
}

/// Returns the shares of each species.
pub(super) fn report(web: &Web, answer: &mut Answer) -> Result<Vec<Shares>> {
    let model = Model::new(web, &ModelOptions::default())?;
    answer.note_all(model.notes());
    answer.say(format!("turnover: {}", model.turnover_rule().describe()));
    let width = model.names().iter().map(|name| name.chars().count()).fold(0, usize::max).min(NAME_WIDTH);
    answer.say(format!("{:width$}    turnover  production share  mortality share  weighted level", ""));
    let mut all: Vec<Shares> = Vec::new();
    let levels = web.levels(Level::Weighted);
    let mut result = FlowsResult {
        turnover_rule: model.turnover_rule(),
        pools: 0,
        weighted_level_max: levels.iter().try_fold(1.0, |most, &level| Some(level?.max(most))),
        unbalanced: Vec::new(),
        by_link: Vec::new(),
    };
    for (index, node) in model.nodes().iter().enumerate() {
        let balance = web.species()[index].balance.unwrap_or_default();
        let shares = Shares {
            pool: balance.pool,
            biomass: balance.biomass,
            turnover: model.turnover()[index],
            production_share: node.production_share,
            mortality_share: node.own[Parameter::MortalityShare],
            ecotrophic_efficiency: balance.ecotrophic_efficiency,
            imbalance: balance.imbalance,
            weighted_level: levels[index],
        };
        let remarks: Vec<String> =
            balance.pool.then(|| "pool".to_owned()).into_iter().chain(balance.in_words()).collect();
        let line = format!(
            "{:width$}  {:>10}  {:>16}  {:>15}  {:>14}  {}",
            shortened(web.name(index), NAME_WIDTH),
            rounded(shares.turnover),
            rounded(shares.production_share),
            shares.mortality_share.map_or("none".into(), rounded),
            shares.weighted_level.map_or("none".into(), rounded),
            remarks.join(", ")
        );
        answer.say(line.trim_end());
        result.pools += usize::from(balance.pool);
        result.unbalanced.extend(balance.in_words().map(|_| web.name(index)));
        result.by_link.extend(node.diet.iter().map(|prey| LinkRow {
            prey: web.name(prey.partner),
            predator: web.name(index),
            diet_share: prey.share,
            loss_share:
                model.nodes()[prey.partner].losses.iter().find(|loss| loss.partner == index).map(|loss| loss.share),
        }));
        all.push(shares);
    }
    if let Some(level) = result.weighted_level_max {
        answer.say(format!("level max (weighted by diet, as in the figure): {}", rounded(level)));
    }
    answer.put(&result)?;
    answer.table("link_shares.csv", &result.by_link)?;
    Ok(all)
}
