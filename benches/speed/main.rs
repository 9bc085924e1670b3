//! Times the fast engine beside a loop over LAPACK's dgeev, on the same points and in the same run.
//!
//! `cargo bench --features lapack [-- SECTION...]`

mod real_webs;

use std::time::Instant;

use webstab::{Axes, Engine, Model, ModelOptions, Parameter, Profile, Result, RunOptions, Study, Web};

/// Seconds for the work on this many threads. Short work is repeated, and the best time counts.
fn time<T: Send>(threads: usize, work: impl Fn() -> Result<T> + Sync) -> Result<(f64, T)> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads can be started");
    let (start, mut best) = (Instant::now(), f64::INFINITY);
    loop {
        let lap = Instant::now();
        let outcome = pool.install(&work)?;
        best = best.min(lap.elapsed().as_secs_f64());
        if start.elapsed().as_secs_f64() > 1.5 {
            return Ok((best, outcome));
        }
    }
}

fn ul(count: usize, upper: usize, lower: usize) -> Result<Model> {
    Model::new(&Web::ul(count, upper, lower)?, &ModelOptions::default())
}

fn grid(production: usize, feeding: usize, mortality: usize) -> Result<Axes> {
    Ok(Axes::new(
        format!("0:1:{production}").parse()?,
        format!("0:2:{feeding}").parse()?,
        format!("1:2:{mortality}").parse()?,
    ))
}

fn race(name: &str, model: &Model, axes: &Axes, peer: Engine) -> Result<()> {
    let (fast_time, fast) = time(1, || Profile::compute(model, axes, Engine::Fast, &()))?;
    let (peer_time, slow) = time(1, || Profile::compute(model, axes, peer, &()))?;
    let points = fast.stable().len();
    let differing = fast.stable().iter().zip(slow.stable()).filter(|(a, b)| a != b).count();
    let [fast_each, peer_each] = [fast_time, peer_time].map(|seconds| seconds * 1e6 / points as f64);
    println!(
        "{name}: {points} points; fast {fast_each:.3} µs, {peer:?} {peer_each:.1} µs a point; ratio {:.1}; {} doubtful; {differing} verdicts differ",
        peer_time / fast_time,
        fast.methods().doubtful
    );
    Ok(())
}

fn profiles() -> Result<()> {
    race("ul:30,5,18", &ul(30, 5, 18)?, &grid(100, 200, 10)?, Engine::Lapack)?;
    race("ul:60,12,18", &ul(60, 12, 18)?, &grid(100, 100, 2)?, Engine::Lapack)?;
    race("ul:60,30,40", &ul(60, 30, 40)?, &grid(100, 100, 2)?, Engine::Lapack)
}

fn sizes() -> Result<()> {
    for (count, production) in [(2, 100), (10, 50), (100, 10), (128, 8), (250, 4), (500, 2)] {
        let axes = grid(production, 2 * production + 2, 2)?;
        let web = ul(count, count.div_ceil(12), count.div_ceil(4).min(count - 1))?;
        race(
            &format!("U/L web of {count}"),
            &web,
            &axes.with(Parameter::MortalityShare, "0.3".parse()?),
            Engine::Reference,
        )?;
        race(&format!("chain of {count}"), &ul(count, 1, 1)?, &axes, Engine::Reference)?;
    }
    Ok(())
}

fn threads() -> Result<()> {
    let (model, axes) = (ul(30, 5, 18)?, grid(100, 200, 10)?);
    let on = |threads: usize| time(threads, || Profile::compute(&model, &axes, Engine::Fast, &())).map(|timed| timed.0);
    println!("two threads over one: {:.2}", on(1)? / on(2)?);
    Ok(())
}

/// Seconds for a whole study without figures, and its result.
fn study(threads: usize, json: &str, engine: Engine) -> Result<(f64, serde_json::Value)> {
    let (study, folder) = (Study::from_json(json)?, tempfile::tempdir().expect("a temporary folder can be made"));
    let mut options = RunOptions::default();
    (options.out, options.no_figures, options.restart, options.engine) =
        (Some(folder.path().into()), true, true, Some(engine));
    let (seconds, report) = time(threads, || study.run(&options, &()))?;
    Ok((seconds, serde_json::from_str(&report.json).expect("a result is JSON")))
}

fn links() -> Result<()> {
    let (model, axes) = (ul(30, 5, 18)?, grid(50, 100, 5)?);
    let (loop_time, _) = time(2, || Profile::compute(&model, &axes, Engine::Lapack, &()))?;
    let (seconds, result) = study(
        2,
        r#"{"command": "keystones", "web": "ul:30,5,18", "S": "0:1:50", "F": "0:2:100", "M": "1:2:5"}"#,
        Engine::Fast,
    )?;
    let links = result["links"].as_array().map_or(0, Vec::len);
    println!(
        "keystones, two threads: {links} links in {seconds:.2} s; ratio {:.0} to dgeev on as many profiles",
        loop_time * links as f64 / seconds
    );
    for web in ["ul:30,5,18", "ul:30,6,9", "chain:30"] {
        println!(
            "slice of {web}, two threads: {:.2} s",
            study(2, &format!(r#"{{"command": "slice", "web": "{web}"}}"#), Engine::Fast)?.0
        );
    }
    Ok(())
}

fn ensembles() -> Result<()> {
    for (name, json, key) in [
        (
            "five Beaufort models",
            r#"{"command": "ensemble", "pool": "beaufort", "model": "all", "sizes": "3:30", "webs": 8}"#,
            "mean_stability",
        ),
        (
            "random parameters on ul:30,5,18",
            r#"{"command": "random", "web": "ul:30,5,18", "draws": 50000}"#,
            "proportion_stable",
        ),
    ] {
        let (fast, slow) = (study(1, json, Engine::Fast)?, study(1, json, Engine::Lapack)?);
        println!(
            "{name}: fast {:.3} s, Lapack {:.1} s; ratio {:.1}; means {} and {}",
            fast.0,
            slow.0,
            slow.0 / fast.0,
            fast.1[key],
            slow.1[key]
        );
    }
    Ok(())
}

fn surveys() -> Result<()> {
    let (seconds, result) = study(2, r#"{"command": "survey", "grid": [300, 300]}"#, Engine::Fast)?;
    println!("type 2 survey, two threads: {} fixed points in {seconds:.1} s", result["fixed_points"]);
    Ok(())
}

type Section = (&'static str, fn() -> Result<()>);

const SECTIONS: &[Section] = &[
    ("profiles", profiles),
    ("sizes", sizes),
    ("threads", threads),
    ("links", links),
    ("ensembles", ensembles),
    ("surveys", surveys),
    ("real", real_webs::by_default),
    ("spread", real_webs::spread),
    ("enrich", real_webs::enrich),
    ("nulls", real_webs::nulls),
    ("real-keystones", real_webs::keystones),
];

/// These take from ten minutes upwards, and run only when named.
const LONG_SECTIONS: &[Section] = &[
    ("reef-keystones", real_webs::keystones_of_the_reef),
    ("real-all", real_webs::at_every_point),
    ("missed", real_webs::missed),
];

fn main() -> Result<()> {
    // OpenBLAS reads its thread count as the program loads.
    if std::env::var("OPENBLAS_NUM_THREADS").as_deref() != Ok("1") {
        let mut again = std::process::Command::new(std::env::current_exe().expect("the benchmark has a path"));
        let status = again.args(std::env::args().skip(1)).env("OPENBLAS_NUM_THREADS", "1").status();
        std::process::exit(status.ok().and_then(|status| status.code()).unwrap_or(1));
    }
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let usual = SECTIONS.iter().filter(|_| wanted.is_empty());
    let named = SECTIONS.iter().chain(LONG_SECTIONS).filter(|(name, _)| wanted.iter().any(|word| word == name));
    usual.chain(named).try_for_each(|(_, section)| section())
}
