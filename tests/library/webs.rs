use webstab::*;

fn message<T: std::fmt::Debug>(outcome: Result<T>) -> String {
    outcome.unwrap_err().to_string()
}

/// The web that a study generates from this text and seed.
fn generated(text: &str, seed: u64) -> Web {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("web.json");
    let study = serde_json::json!({"command": "convert", "web": text, "seed": seed, "file": file});
    Study::from_json(&study.to_string()).unwrap().run(&RunOptions::default(), &()).unwrap();
    read_web(file, &ReadOptions::default()).unwrap().web
}

#[test]
fn a_seed_gives_the_web_of_the_command_line() {
    assert_eq!(Web::niche(20, 0.15, 7).unwrap(), generated("niche:20,0.15", 7));
    assert_eq!(Web::cascade(20, 0.15, 7).unwrap(), generated("cascade:20,0.15", 7));
    assert_eq!(Pool::beaufort().unwrap().draw(12, PoolModel::Traits, 7).unwrap(), generated("beaufort:12,traits", 7));
    assert_ne!(Web::niche(20, 0.15, 7).unwrap(), Web::niche(20, 0.15, 8).unwrap());
    assert!(message(Web::niche(20, 0.6, 1)).contains("connectance"));
}

#[test]
fn a_pool_from_a_table_is_the_pool_of_its_species() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("pool.csv");
    std::fs::write(&file, "name,mass\nalga,1\nsnail,100\n").unwrap();
    let mut species = ["alga", "snail"].map(Species::new);
    assert!(message(Pool::new(&species)).contains("\"alga\" needs a mass"));
    species[0].mass = Some(1.0);
    species[1].mass = Some(100.0);
    let pool = read_pool(file, &ReadOptions::default()).unwrap().pool;
    assert_eq!(pool, Pool::new(&species).unwrap());
    assert_eq!(pool.draw(2, PoolModel::Base, 1).unwrap().links(), [Link::new(0, 1)]);
}

#[test]
fn edits_lead_from_one_known_web_to_another() {
    let chain = Web::chain(4).unwrap();
    let omnivorous = chain.with_link("0", "2").unwrap().with_link("1", "3").unwrap();
    assert_eq!(omnivorous, Web::ul(4, 1, 2).unwrap());
    assert_eq!(omnivorous.without_link("0", "2").unwrap().without_link("1", "3").unwrap(), chain);
    let shorter = chain.without_species("3").unwrap();
    assert_eq!(shorter.links(), Web::chain(3).unwrap().links());
    assert_eq!(shorter.with_species(chain.species()[3].clone()).unwrap().with_link("2", "3").unwrap(), chain);
}

#[test]
fn an_edit_that_cannot_be_made_says_why() {
    let chain = Web::chain(2).unwrap();
    assert!(message(chain.with_link("0", "1")).contains("already"));
    assert!(message(chain.without_link("1", "0")).contains("lacks the link from \"1\" to \"0\""));
    assert!(message(chain.without_species("00")).contains("the nearest name is \"0\""));
    assert!(message(chain.without_species("0")).contains("at least 2 species"));
    assert!(message(chain.with_species(Species::new("pike"))).contains("needs a size_rank"));
}

#[test]
fn a_new_link_weighs_as_much_as_its_predators_others() {
    let links = [(0, 1, 10.0), (0, 3, 1.0), (1, 3, 3.0)].map(|(prey, predator, weight)| {
        let mut link = Link::new(prey, predator);
        link.weight = Some(weight);
        link
    });
    let web = Web::new(["a", "b", "c", "d"].map(Species::new).into(), links.into()).unwrap();
    assert_eq!(web.with_link("c", "d").unwrap().links()[3].weight, Some(2.0));
}

#[test]
fn a_web_with_flows_keeps_them_through_edits_and_takes_no_mortality_share() {
    let mut options = ReadOptions::default();
    options.ecopath = Some("tests/data/flows/basic.csv".into());
    let web = read_web("tests/data/flows/diet.csv", &options).unwrap().web;
    let model = Model::new(&web, &ModelOptions::default()).unwrap();
    assert_eq!((web.flows(), model.turnover_rule()), (Some(Flows::Measured), TurnoverRule::Flows));
    assert!(model.jacobian(&Point::default().with(Parameter::MortalityShare, 0.3)).is_err());

    let edited = web.with_link("algae", "cod").unwrap();
    let added = edited.links().iter().find(|link| (link.prey, link.predator) == (3, 0)).unwrap();
    assert!((added.overrides["diet_weight"] - 1.0 / 4.0).abs() < 1e-15);
    // The link brings a quarter of what cod eats in the web, 0.8 of its gain. Its imports help to make that up.
    let without = edited.without_link("algae", "cod").unwrap();
    assert_eq!(without.links().len(), web.links().len());
    assert!((without.species()[0].overrides["production_share"] - 0.2 / (1.0 - 0.8 / 4.0)).abs() < 1e-12);

    let axes = Axes::new("0.5".parse().unwrap(), "1.2".parse().unwrap(), "1.5".parse().unwrap());
    let profile = Profile::compute(&model, &axes, Engine::Fast, &()).unwrap();
    let impact = Impact::compute(&model, &profile, &()).unwrap();
    assert!(impact.effect(1, 0).impact < 0.0 && impact.effect(0, 1).impact > 0.0, "cod eats sprat");
    assert!(figure::impact(&impact).svg().contains("copepods") && figure::press(&impact, "perch").is_err());
}

#[test]
fn edits_keep_the_turnover_and_starve_what_has_no_food() {
    let links = [(0, 1), (0, 2), (1, 3), (2, 3), (2, 4)].map(|(prey, predator)| Link::new(prey, predator));
    let web = Web::new(["alga", "snail", "flea", "perch", "hydra"].map(Species::new).into(), links.into()).unwrap();
    let mut edits = Edits::default();
    edits.remove_species.push("flea".into());
    edits.add_links.push(["alga".into(), "perch".into()]);
    let edited = edits.apply(&web, &ModelOptions::default()).unwrap();
    assert_eq!(edited.starved, ["hydra"]);
    assert_eq!(Model::new(&edited.web.unwrap(), &ModelOptions::default()).unwrap().turnover(), [1.0, 0.3, 0.09]);

    let axes = Axes::new("0:1:5".parse().unwrap(), "0:2:9".parse().unwrap(), "1.5".parse().unwrap());
    let mut options = LinkOptions::default();
    options.order = LinkOrder::All { sampled: None };
    let sequence = LinkSequence::of_edits(&web, &edits, &axes, &options, Engine::Fast, &()).unwrap();
    let whole: f64 = sequence.attribution().iter().map(|part| part.mean_change).sum();
    assert!((whole - sequence.proportion_after(4) + sequence.proportion_after(0)).abs() < 1e-12);
}
