//! The peer of `python_call.py`. For each line `VERB WEB` on standard input, it does in the library what that function
//! of the Python package does at its defaults, and prints the seconds. A file's web gets a mortality share of 0.3.

use std::hint::black_box;
use std::time::Instant;

use webstab::{
    Axes, Axis, Comparison, ComparisonOptions, Edits, Eigen, Engine, EnrichmentPath, Holling, Impact, KeystoneOptions,
    Keystones, LinkOptions, LinkSequence, Model, ModelOptions, Parameter, Point, Profile, ReadOptions, Route, Search,
    Slice, SliceOptions, VolumeOptions, Web, read_web,
};

type Failure = Box<dyn std::error::Error>;

/// With its mortality share.
fn open(text: &str) -> Result<(Web, f64), Failure> {
    let Some(numbers) = text.strip_prefix("ul:") else {
        return Ok((read_web(text, &ReadOptions::default())?.web, 0.3));
    };
    let numbers: Vec<usize> = numbers.split(',').map(str::parse).collect::<Result<_, _>>()?;
    let [count, upper, lower] = numbers[..] else { return Err("write ul:N,U,L".into()) };
    Ok((Web::ul(count, upper, lower)?, 0.0))
}

fn without_last_species(web: &Web) -> Result<Web, Failure> {
    let mut edits = Edits::default();
    edits.remove_species.extend(web.species().last().map(|species| species.name.clone()));
    Ok(edits.apply(web, &ModelOptions::default())?.web.ok_or("no web is left")?)
}

fn call(verb: &str, text: &str) -> Result<(), Failure> {
    let (web, share) = open(text)?;
    let count = web.species().len();
    let options = ModelOptions::default();
    let model = Model::new(&web, &options)?;
    let engine = Engine::Fast;
    let point = Point::default().with(Parameter::MortalityShare, share);
    let full = Axes::full_for(count).with(Parameter::MortalityShare, Axis::fixed(share)?);
    let coarse = Axes::new("0:1:50".parse()?, "0:2:100".parse()?, "1:2:5".parse()?);
    match verb {
        "profile" => {
            let search = Search::default_for(&model, &full)?;
            black_box(Profile::with_volume(&model, &full, search, &VolumeOptions::default(), engine, &())?);
        }
        "eigen" => _ = black_box(Eigen::compute(&model, &point, engine)?),
        "slice" => {
            let axes = Axes::new("0:1:101".parse()?, "0:2:101".parse()?, Axis::fixed(1.5)?);
            black_box(Slice::compute(&model, &axes, &SliceOptions::default(), engine, &())?);
        }
        "path" => {
            let path = EnrichmentPath::compute(&model, &Route::holling(Holling::III, &point)?, engine, &())?;
            black_box(path.backdrop(&model, engine, &())?);
        }
        "compare" => {
            let second = Model::new(&without_last_species(&web)?, &options)?;
            black_box(Comparison::compute(&model, &second, &full, &ComparisonOptions::default(), engine, &())?);
        }
        "links" => {
            let second = Web::ul(30, 5, 17)?;
            black_box(LinkSequence::compute(&web, &second, &coarse, &LinkOptions::default(), engine, &())?);
        }
        "keystones" => _ = black_box(Keystones::compute(&web, &coarse, &KeystoneOptions::default(), engine, &())?),
        "impact" => _ = black_box(Impact::compute(&model, &Profile::compute(&model, &full, engine, &())?, &())?),
        other => return Err(format!("{other} is no verb").into()),
    }
    Ok(())
}

fn main() -> Result<(), Failure> {
    // Under a plain `cargo bench`, nobody asks for anything.
    if !std::env::args().any(|word| word == "--serve") {
        return Ok(());
    }
    for line in std::io::stdin().lines() {
        let line = line?;
        let (verb, web) = line.split_once(' ').ok_or("write VERB WEB")?;
        let start = Instant::now();
        call(verb, web)?;
        println!("{}", start.elapsed().as_secs_f64());
    }
    Ok(())
}
