use std::sync::atomic::{AtomicU64, Ordering};

use serde_json::{Value, json};
use webstab::*;

fn model(web: &Web) -> Model {
    Model::new(web, &ModelOptions::default()).unwrap()
}

fn axes() -> Axes {
    Axes::new("0:1:12".parse().unwrap(), "0:2:20".parse().unwrap(), "2".parse().unwrap())
}

/// A chain whose turnover comes from its trophic levels, which an edit would move.
fn pond() -> Web {
    let links = [(0, 1), (1, 2), (2, 3)].map(|(prey, predator)| Link::new(prey, predator));
    Web::new(["alga", "snail", "perch", "pike"].map(Species::new).into(), links.into()).unwrap()
}

fn stable_count(web: &Web) -> usize {
    Profile::compute(&model(web), &axes(), Engine::Fast, &()).unwrap().stable_count()
}

/// The result of a study on the same grid as [`axes`].
fn study(mut keys: Value) -> Value {
    (keys["S"], keys["F"], keys["M"]) = (json!("0:1:12"), json!("0:2:20"), json!(2));
    result_of(&keys)
}

fn result_of(keys: &Value) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let mut options = RunOptions::default();
    options.out = Some(folder.path().into());
    options.no_figures = true;
    serde_json::from_str(&Study::from_json(&keys.to_string()).unwrap().run(&options, &()).unwrap().json).unwrap()
}

#[test]
fn sequences_comparisons_and_keystones_fix_turnover_themselves() {
    let edited = pond().with_link("alga", "perch").unwrap();
    let fixed = pond().with_fixed_turnover(&ModelOptions::default()).unwrap();
    let expected = stable_count(&fixed.with_link("alga", "perch").unwrap());
    assert_ne!(expected, stable_count(&edited));

    let sequence =
        LinkSequence::compute(&pond(), &edited, &axes(), &LinkOptions::default(), Engine::Fast, &()).unwrap();
    let [step] = sequence.steps() else { panic!("one link differs") };
    assert_eq!((step.action, step.predator.as_str(), step.stable), (LinkAction::Add, "perch", expected));

    let mut options = ComparisonOptions::default();
    let compare = |options: &ComparisonOptions| {
        Comparison::compute(&model(&pond()), &model(&edited), &axes(), options, Engine::Fast, &()).unwrap()
    };
    assert!(compare(&options).notes()[0].starts_with("turnover differs"));
    options.same_turnover = true;
    let comparison = compare(&options);
    assert_eq!(stable_count(&pond()) + comparison.gained() - comparison.lost(), expected);
    assert!(comparison.notes().is_empty() && figure::comparison(&comparison).svg().contains("points gained"));

    let mut options = KeystoneOptions::default();
    options.additions = true;
    let keystones = Keystones::compute(&pond(), &axes(), &options, Engine::Fast, &()).unwrap();
    let outcome = keystones.outcomes().iter().find(|one| one.edit == Edit::AddLink { prey: 0, predator: 2 }).unwrap();
    assert_eq!((keystones.outcomes().len(), outcome.stable), (3 + 4 + 9, Some(expected)));
    assert!(figure::keystones(&keystones).svg().contains("alga → perch"));
}

#[test]
fn a_slice_and_a_path_are_those_of_their_commands() {
    let model = model(&Web::ul(4, 1, 2).unwrap());
    let slice = Slice::compute(&model, &axes(), &SliceOptions::default(), Engine::Fast, &()).unwrap();
    let result = study(json!({"command": "slice", "web": "ul:4,1,2"}));
    assert_eq!(slice.parameters(), [Parameter::Feeding, Parameter::Production]);
    assert_eq!(slice.curves().len(), result["curves"].as_array().unwrap().len());
    let point = &result["special_points"][0];
    assert_eq!(json!(slice.special_points()[0].at), json!([point["F"], point["S"]]));
    assert!(figure::slice(&slice).png().unwrap().starts_with(b"\x89PNG"));

    let route = Route::holling(Holling::II, &Point::new(0.0, 0.0, 2.0)).unwrap();
    let path = EnrichmentPath::compute(&model, &route, Engine::Fast, &()).unwrap();
    let result = study(json!({"command": "path", "web": "ul:4,1,2", "holling": 2}));
    assert_eq!(json!(path.crossings()[0].t), result["crossings"][0]["t"]);
    assert_eq!(path.summary(), result["summary"]);
}

#[test]
fn each_analysis_enforces_its_own_rules() {
    let refused =
        |outcome: Result<()>, words: &str| assert!(outcome.unwrap_err().to_string().contains(words), "{words}");
    let start = Point::new(0.0, 1.0, 2.0);
    refused(Route::through(&[start, Point::new(1.0, -0.5, 2.0)]).map(drop), "F must be at least 0");
    refused(Route::through(&[start, start]).map(drop), "no length");
    refused(Route::through(&[]).map(drop), "no length");
    refused(Route::through(&[start, Point::new(f64::NAN, 1.0, 2.0)]).map(drop), "not a finite number");
    refused(Route::holling(Holling::I, &start.with(Parameter::MortalityShare, 2.0)).map(drop), "must lie in 0..1");
    assert!(Route::through(&[start, Point::new(3.0, 1.0, 2.0)]).unwrap().notes()[0].contains("usual range of S"));

    let model = model(&pond());
    let volume = Axes::default_for(4);
    refused(Slice::compute(&model, &volume, &SliceOptions::default(), Engine::Fast, &()).map(drop), "exactly two");
    let profile = Profile::compute(&model, &axes(), Engine::Fast, &()).unwrap();
    refused(Diagnosis::compute(&model, &profile, &()).map(drop), "has stable points");

    let mut options = LinkOptions::default();
    let links = |other: &Web, options: &LinkOptions| {
        LinkSequence::compute(&pond(), other, &axes(), options, Engine::Fast, &()).map(drop)
    };
    refused(links(&Web::chain(3).unwrap(), &options), "no species in common");
    options.order = LinkOrder::Given(Vec::new());
    refused(links(&pond().with_link("alga", "pike").unwrap(), &options), "lacks 1 of the differing links");
}

#[test]
fn a_path_along_other_parameters_is_drawn_over_those() {
    let model = model(&pond());
    let start = Point::new(0.5, 0.9, 1.0);
    let end = start.with(Parameter::Mortality, 2.0).with(Parameter::MortalityShare, 1.0);
    let path = EnrichmentPath::compute(&model, &Route::through(&[start, end]).unwrap(), Engine::Fast, &()).unwrap();
    let svg = figure::path(&path, &path.backdrop(&model, Engine::Fast, &()).unwrap()).svg();
    assert!(svg.contains("mortality nonlinearity") && svg.contains("mortality share") && svg.contains("F = 0.9"));
}

#[test]
fn the_reason_for_no_stable_point_is_a_value() {
    // Two top predators with one prey and linear mortality compete neutrally.
    let web = Web::new(["alga", "snail", "limpet"].map(Species::new).into(), vec![Link::new(0, 1), Link::new(0, 2)]);
    let model = model(&web.unwrap());
    let linear = axes().with(Parameter::Mortality, Axis::fixed(1.0).unwrap());
    let profile = Profile::compute(&model, &linear, Engine::Fast, &()).unwrap();
    let diagnosis = Diagnosis::compute(&model, &profile, &()).unwrap();
    assert_eq!((diagnosis.reason, diagnosis.null_space_dimension), (Reason::Singular, Some(1)));
    let names: Vec<&str> = diagnosis.species.iter().map(|one| one.name.as_str()).collect();
    assert_eq!(names, ["snail", "limpet"]);
    assert_eq!(diagnosis.remedy.unwrap().parameter, Parameter::PredatorExponent);
}

/// Cancels once some stages have begun.
struct Impatient {
    stages_allowed: u64,
    begun: AtomicU64,
}

impl Progress for Impatient {
    fn begin(&self, _: u64) {
        self.begun.fetch_add(1, Ordering::Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.begun.load(Ordering::Relaxed) > self.stages_allowed
    }
}

#[test]
fn every_stage_of_every_analysis_can_be_cancelled() {
    let [first, second] = [1, 2].map(|lower| Web::ul(4, 1, lower).unwrap());
    let [a, b] = [&first, &second].map(model);
    let route = Route::holling(Holling::III, &Point::default()).unwrap();
    let engine = Engine::Fast;
    type Analysis<'a> = &'a dyn Fn(&dyn Progress) -> Result<()>;
    let analyses: [Analysis; 8] = [
        &|progress| Profile::search(&a, &axes(), Search::Boundary, engine, progress).map(drop),
        &|progress| StableVolume::compute(&a, &axes(), &Default::default(), engine, progress).map(drop),
        &|progress| Impact::compute(&a, &Profile::compute(&a, &axes(), engine, &())?, progress).map(drop),
        &|progress| EnrichmentPath::compute(&a, &route, engine, progress).map(drop),
        &|progress| LinkSequence::compute(&first, &second, &axes(), &Default::default(), engine, progress).map(drop),
        &|progress| Comparison::compute(&a, &b, &axes(), &Default::default(), engine, progress).map(drop),
        &|progress| Slice::compute(&b, &axes(), &Default::default(), engine, progress).map(drop),
        &|progress| Keystones::compute(&first, &axes(), &Default::default(), engine, progress).map(drop),
    ];
    for analysis in analyses {
        let patient = Impatient { stages_allowed: u64::MAX, begun: AtomicU64::new(0) };
        analysis(&patient).unwrap();
        let stages = patient.begun.into_inner();
        assert!(stages > 0);
        for stages_allowed in 0..stages {
            assert_eq!(analysis(&Impatient { stages_allowed, begun: AtomicU64::new(0) }), Err(Error::Cancelled));
        }
    }
}

#[test]
fn ensembles_and_random_parameters_are_those_of_the_commands() {
    let test = EnsembleTest::Grid(axes());
    let ensemble = Ensemble::new(vec![WebGroup::niche(0.2)], vec![8], test, &ModelOptions::default(), 1).unwrap();
    let member = ensemble.member(3, Engine::Fast).unwrap().unwrap();
    assert_eq!(study(json!({"command": "profile", "web": "niche:8,0.2", "index": 3}))["stable"], member.stable);

    let ranges = Ranges::usual().spanning(Parameter::Feeding, 0.5, 1.5).unwrap();
    let drawn = RandomParameters::compute(&model(&Web::chain(4).unwrap()), &ranges, 500, 1, Engine::Fast, &()).unwrap();
    let result = result_of(&json!({"command": "random", "web": "chain:4", "draws": 500, "ranges": {"F": "0.5:1.5"}}));
    assert!(drawn.proportion_stable() > 0.0 && result["proportion_stable"] == drawn.proportion_stable());
    assert!(Ranges::usual().spanning(Parameter::Feeding, 1.5, 0.5).is_err());
}

#[test]
fn the_structure_of_a_chain_is_that_counted_by_hand() {
    let structure = Structure::of(&pond());
    assert_eq!((structure.links_per_species, structure.top_share, structure.omnivory), (0.75, 0.25, Some(0.0)));
    assert_eq!(pond().levels(Level::Shortest), [1.0, 2.0, 3.0, 4.0].map(Some));
}

#[test]
fn a_custom_model_has_its_hopf_point_where_its_file_says() {
    let system = read_model("models/predator-prey.json").unwrap();
    let with = |space: Space, key: &str, axis: &str| space.with(key, axis.parse().unwrap()).unwrap();
    let [low, high] = ["0.2", "0.8"].map(|feeding| with(system.parameters(), "feeding", feeding));
    assert_eq!(Eigen::at(&system, &high, Engine::Reference).unwrap().spectrum.verdict(), Verdict::Stable);
    let route = Route::between(&[low, high]).unwrap();
    let path = EnrichmentPath::along(&system, &route, Engine::Fast, &()).unwrap();
    let [crossing] = path.crossings() else { panic!("there is one crossing") };
    assert!(crossing.stabilises && (route.at(crossing.t)[0] - 0.5).abs() < 1e-6);

    let plane = with(with(system.parameters(), "feeding", "0.1:1:10"), "alpha", "0.1:2:10");
    let slice =
        Slice::over(&system, &plane, ["feeding", "alpha"], &SliceOptions::default(), Engine::Fast, &()).unwrap();
    assert!(slice.keys() == ["feeding", "alpha"] && !slice.curves().is_empty());
    let of_web = System::from(model(&pond()));
    assert!(EnrichmentPath::along(&of_web, &route, Engine::Fast, &()).is_err());
}
