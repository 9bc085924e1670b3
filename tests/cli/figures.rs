//! Figures at a journal's sizes, and saved results drawn again.

use crate::page::Page;
use crate::support::*;

const PROFILE: &str = "profile ul:6,2,3 -S 0:1:20 -F 0:2:40";
const SLICE: &str = "slice ul:4,1,2 -M 2 -S 0:1:40 -F 0:2:40";

/// With this many species, all with long names.
fn with_long_names(count: usize) -> Sandbox {
    let name = |species: usize| format!("Pseudocalanus elongatus (stage {species})");
    let links = (1..count).flat_map(|predator| [predator / 3, predator / 2].map(|prey| (prey, predator)));
    let rows: std::collections::BTreeSet<String> =
        links.map(|(prey, predator)| format!("{},{}\n", name(prey), name(predator))).collect();
    let sandbox = Sandbox::new();
    sandbox.write("long.csv", format!("prey,predator\n{}", rows.into_iter().collect::<String>()));
    sandbox
}

/// Runs a command, and holds each of its figures to the rules at the default size, in a column and across a page.
fn assert_printable(sandbox: &Sandbox, line: &str, expected: &str) {
    sandbox.ok(&format!("{line} --dpi 30 --out o"));
    let names: Vec<String> =
        sandbox.files("o").iter().filter_map(|file| Some(file.strip_suffix(".svg")?.into())).collect();
    assert_eq!(names.join(" "), expected, "{line}");
    for name in names {
        sandbox.figure(&format!("o/{name}"));
        for (width, more) in [(85.0, "--font-size 8"), (170.0, "--font-size 9 --palette grey --rising-f --no-title")] {
            let output = sandbox.run(&format!("figure o/{name} --to f.svg --width {width} {more}"));
            let messages = String::from_utf8_lossy(&output.stderr);
            assert!(output.status.success() && !messages.contains("computed again"), "{line}, {name}: {messages}");
            let page = Page::of(&sandbox.read("f.svg"));
            assert!((page.millimetres[0] - width).abs() < 1e-3 && page.lines.len() > 3, "{line}, {name}");
            assert_eq!(page.flaw(), None, "{line}, {name} at {width} mm");
        }
    }
}

#[test]
fn the_figures_of_one_or_two_webs_are_printable() {
    let sandbox = with_long_names(24);
    let web = "long.csv --mortality-share 0.3";
    let grid = "-S 0:1:8 -F 0:2:12 -M 1:2:3";
    let name = |species: usize| format!("Pseudocalanus␣elongatus␣(stage␣{species})");
    for (line, expected) in [
        (PROFILE.to_owned(), "profile"),
        (format!("{PROFILE} -M 2"), "profile"),
        (format!("{PROFILE} --view volume"), "profile"),
        (SLICE.into(), "slice"),
        (format!("{SLICE} --colour pattern"), "slice"),
        (format!("{SLICE} --colour real-part"), "slice"),
        ("path ul:12,3,5 -M 2 --from 0,2 --via 1,0 --via 0,2 --via 0.99,0 --via 0.1,2 --to 1,0".into(), "path"),
        (format!("eigen {web}"), "spectrum"),
        ("describe long.csv".into(), "web"),
        ("describe long.csv --layout rank".into(), "web"),
        ("describe niche:110,0.08".into(), "web"),
        (format!("compare {web} {grid} --remove-species {}", name(20)), "compare webs"),
        (format!("links {web} {grid} --remove-species {} --order all", name(5)), "attribution links steps webs"),
        ("links ul:14,2,2 ul:14,2,6 -S 0:1:5 -F 0:2:8 -M 2".into(), "links steps webs"),
        (format!("keystones {web} {grid}"), "keystones press web"),
        (format!("impact {web} {grid} --press {}", name(3)), "impact press sensitivity"),
        (format!("{PROFILE} --weight-spread 0.3 --draws 4"), "profile spread"),
        (
            format!("{PROFILE} --turnover-spread 0:1:3 --draws 4 --mortality-share 0:0.6:3"),
            "mortality_share profile spread",
        ),
        (format!("links {web} --remove-species {} --weight-spread 0.3 --draws 4", name(5)), "links spread steps webs"),
        (format!("keystones {web} --only {} --weight-spread 0:1:3 --draws 4", name(5)), "keystones press spread web"),
        (
            format!("impact {web} {grid} --press {} --exponent-spread 0.1 --draws 4", name(3)),
            "impact press sensitivity spread",
        ),
        (format!("enrich {web} -S 0.2 -F 1.2 -M 1.5 --capacity 0.01"), "enrichment"),
        (format!("enrich {web} --starts 20"), "enrichment"),
        (format!("compare {web} chain:3 chain:4 chain:5 ul:9,2,4 example:bay {grid}"), "profiles volumes"),
        (format!("compare {web} chain:3 chain:4 {grid} --weight-spread 0.3 --draws 4"), "profiles spread volumes"),
        (format!("compare {web} --null all --nulls 5"), "nulls"),
        (format!("sheet ul:9,2 ul:9,3 {grid}"), "proportion sheet"),
        ("random long.csv --draws 200".into(), "correlations"),
        ("simulate ul:4,1,2 -S 0.6 -F 0.65 -M 2".into(), "simulation"),
    ] {
        assert_printable(&sandbox, &line, expected);
    }
}

#[test]
fn the_figures_of_ensembles_and_equations_are_printable() {
    let sandbox = Sandbox::new();
    sandbox
        .write("holling.json", r#"{"command": "holling"}"#)
        .write("productions.json", r#"{"command": "productions"}"#);
    sandbox.write("allee.json", r#"{"command": "productions", "allee": [0, 0.5]}"#);
    let grid = "-S 0:1:4 -F 0:2:6 -M 2";
    for (line, expected) in [
        (format!("ensemble beaufort --model all --sizes 4:9 --webs 4 {grid}"), "histograms sizes structure"),
        (
            format!("ensemble niche --sizes 8:12:2 --connectance 0.1:0.2:2 --webs 3 {grid}"),
            "histograms map sizes structure",
        ),
        ("ensemble niche --sizes 8:9 --webs 3 --random 50".into(), "correlations histograms map sizes structure"),
        (format!("ensemble atlas --sizes 3:8 {grid}"), "complexity level profiles ratio"),
        (format!("ensemble omnivory --sizes 3:7 {grid}"), "profiles sizes"),
        (format!("ensemble beaufort --background --backgrounds 2 --sizes 5:6 --webs 3 {grid}"), "background change"),
        ("pool beaufort --webs 5 --beside base,traits".into(), "frequency probability shares traits"),
        ("run holling.json".into(), "holling"),
        ("run productions.json".into(), "productions"),
        ("fixed-points logistic --set H=0.25 --set c=0.5".into(), "spectra"),
        ("fixed-points competition --set a1=1.5 --set a2=1.5".into(), "portrait spectra"),
        ("fixed-points competition --set a1=1 --set a2=1".into(), "portrait"),
        ("simulate chain:2 -S 0.3 -F 0.8".into(), "portrait simulation"),
        ("branch outbreak --folds k=1:30 --eigenvalues".into(), "branch eigenvalues folds"),
        ("run allee.json".into(), "productions"),
        ("branch logistic --vary K=1:2.5 --set A=1 --set D=0.5 --set c=0.5 --set H=0.449".into(), "branch"),
        (
            "survey --type 1 --productions logistic -c 0.5 --grid 20,20".into(),
            "boundaries coexistence feeding patterns shares vertices",
        ),
    ] {
        assert_printable(&sandbox, &line, expected);
    }
}

#[test]
fn the_figures_of_experiments_are_printable() {
    let sandbox = Sandbox::new();
    for (line, expected) in [
        ("press --sizes 8:10:2 --webs 3", "maps outcomes"),
        ("press beaufort:12 --webs 5", "outcomes species"),
        ("assemble --webs 1 --constant species=12", "web"),
        ("robustness --webs 3 --constant species=16", "correlations modes robustness survivors"),
        ("persistence --webs 1 --constant time=300", "persistence perturbations"),
        ("life-stages --webs 1", "example mass survivors variation"),
        ("predict --webs 4 --species 8", "predict"),
    ] {
        assert_printable(&sandbox, line, expected);
    }
}

/// Its pixels across and down, and its dots to the inch.
fn resolution(sandbox: &Sandbox, name: &str) -> (u32, u32, f64) {
    let bytes = std::fs::read(sandbox.path(name)).unwrap();
    let reader = png::Decoder::new(&bytes[..]).read_info().unwrap();
    let info = reader.info();
    (info.width, info.height, (f64::from(info.pixel_dims.unwrap().xppu) * 0.0254).round())
}

/// The width and height of its page, in millimetres.
fn pdf_size(sandbox: &Sandbox, name: &str) -> [f64; 2] {
    let pdf = String::from_utf8_lossy(&std::fs::read(sandbox.path(name)).unwrap()).into_owned();
    assert!(
        pdf.starts_with("%PDF")
            && pdf.contains("/FontFile2")
            && pdf.contains("/ToUnicode")
            && !pdf.contains("/Subtype /Image")
    );
    let corners: Vec<&str> = pdf.split_once("/MediaBox [").unwrap().1.split([' ', ']']).collect();
    [2, 3].map(|k| (corners[k].parse::<f64>().unwrap() / 72.0 * 2540.0).round() / 100.0)
}

#[test]
fn every_format_states_the_size_that_was_asked_for() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{PROFILE} --width 85 --height 60 --font-size 7 --dpi 600 --pdf --out o"));
    let svg = sandbox.read("o/profile.svg");
    assert!(svg.contains(r#"width="85mm""#) && svg.contains(r#"height="60mm""#));
    assert!((Page::of(&svg).all("feeding nonlinearity F")[0].points - 7.0).abs() < 0.01);
    assert_eq!(resolution(&sandbox, "o/profile.png"), (2008, 1417, 600.0));
    assert_eq!(pdf_size(&sandbox, "o/profile.pdf"), [85.0, 60.0]);
    sandbox.ok("figure o --to high.svg --height 50");
    assert!(
        sandbox.read("high.svg").contains(r#"height="50mm""#) && Page::of(&sandbox.read("high.svg")).flaw().is_none()
    );
    sandbox.ok(&format!("{PROFILE} --out o"));
    assert_eq!(sandbox.files("o"), ["profile.csv", "profile.png", "profile.svg", "result.json"]);
    let (width, _, dpi) = resolution(&sandbox, "o/profile.png");
    assert!(dpi == 288.0 && (1700..1950).contains(&width) && !sandbox.read("o/profile.svg").contains("mm\""));
}

#[test]
fn a_study_keeps_its_style_hands_it_to_its_parts_and_yields_to_flags() {
    let sandbox = Sandbox::new();
    let parts =
        r#""shared": {"command": "profile", "web": "chain:3", "S": "0:1:5"}, "parts": {"a": {}, "b": {"width": 100}}"#;
    sandbox.write("s.json", format!(r#"{{"command": "batch", "width": 85, "pdf": true, "no_title": true, {parts}}}"#));
    sandbox.ok("run s.json --out o");
    assert_eq!(["o/a/profile.pdf", "o/b/profile.pdf"].map(|pdf| pdf_size(&sandbox, pdf)[0]), [85.0, 100.0]);
    assert!(!sandbox.figure("o/a/profile").contains("Stability") && !sandbox.figure("o/a/profile").contains("P ="));
    sandbox.ok("run o/a/result.json --out again");
    assert_eq!(sandbox.read("again/profile.svg"), sandbox.read("o/a/profile.svg"));
    sandbox.ok("run o/a/result.json --width 120 --title <i>Pond</i>&co --out again");
    assert!(
        sandbox.figure("again/profile").contains("<i>Pond</i>&co")
            && pdf_size(&sandbox, "again/profile.pdf")[0] == 120.0
    );
    assert!(sandbox.ok("figure o --to both.svg").contains("(b) Stability profile of chain:3"));
}

#[test]
fn the_grey_palette_has_no_colour_and_f_can_rise() {
    let sandbox = Sandbox::new();
    let is_grey = |svg: &str| svg.split("=\"#").skip(1).all(|hex| hex[..2] == hex[2..4] && hex[..2] == hex[4..6]);
    let rises = |svg: &str| {
        let page = Page::of(svg);
        page.all("2.0")[0].bounds[0] > page.all("1.5")[0].bounds[0]
    };
    for line in [PROFILE, SLICE, &format!("{PROFILE} --view volume")] {
        sandbox.ok(&format!("{line} --dpi 30 --out o"));
        sandbox.ok("figure o --to f.svg --palette grey --rising-f");
        let usual = sandbox.read(&format!("o/{}.svg", line.split(' ').next().unwrap()));
        assert!(
            !is_grey(&usual) && !rises(&usual) && is_grey(&sandbox.read("f.svg")) && rises(&sandbox.read("f.svg")),
            "{line}"
        );
    }
}

#[test]
fn a_size_that_cannot_work_names_one_that_can_and_loses_nothing() {
    let sandbox = Sandbox::new();
    for (flags, words) in [
        ("--width 10", "needs at least 26 mm"),
        ("--height -5", "too small"),
        ("--width 8500", "millimetres"),
        ("--font-size 5", "between 6 and"),
        ("--dpi 0", "between 30 and"),
    ] {
        sandbox.refuses(&format!("{PROFILE} {flags} --out o"), words);
        assert!(!sandbox.path("o").exists());
    }
    sandbox.refuses(&format!("{PROFILE} --width 900 --dpi 2400 --out o"), "lower --dpi");
    let line = "sheet ul:12,2 -S 0:1:4 -F 0:2:4 -M 2 --width 85 --height 45 --out o";
    sandbox.refuses(line, "figure \"sheet\": it is too small at 85 mm wide and 45 mm high");
    assert_eq!(sandbox.files("o"), ["proportion.png", "proportion.svg", "result.json", "sheet.csv"]);
    let message = String::from_utf8(sandbox.run(line).stderr).unwrap();
    let height = message.split("85 × ").nth(1).unwrap().split(' ').next().unwrap();
    assert!(sandbox.ok(&format!("figure o --to f.svg --width 85 --height {height}")).contains("Profiles of U/L webs"));
}

#[test]
fn saved_results_become_lettered_panels_with_one_key_where_they_share_it() {
    let sandbox = Sandbox::new();
    for (line, out) in [(PROFILE, "p"), ("profile chain:3 -S 0:1:9 -F 0:2:9", "q"), (SLICE, "s"), ("path chain:3", "e")]
    {
        sandbox.ok(&format!("{line} --dpi 30 --out {out}"));
    }
    sandbox.ok("figure p/result.json s --to f.pdf --width 170");
    assert_eq!(pdf_size(&sandbox, "f.pdf")[0], 170.0);
    let page = |arguments: &str| {
        sandbox.ok(&format!("figure {arguments} --to f.svg --width 170"));
        let page = Page::of(&sandbox.read("f.svg"));
        assert_eq!(page.flaw(), None, "{arguments}");
        page
    };
    let keys = |page: &Page| page.lines.iter().filter(|line| line.text.starts_with("share of M")).count();
    let top = |page: &Page, text: &str, index: usize| page.all(text)[index].bounds[1];
    let mixed = page("p s --title Both");
    assert_eq!(top(&mixed, "feeding nonlinearity F", 0), top(&mixed, "feeding nonlinearity F", 1));
    assert!(top(&mixed, "a", 0) == top(&mixed, "b", 0) && top(&mixed, "Both", 0) < top(&mixed, "a", 0));
    let stacked = page("p q --columns 1 --no-title");
    assert!(keys(&stacked) == 1 && top(&stacked, "a", 0) < top(&stacked, "b", 0));
    assert_eq!(keys(&page("p q s")), 1);
    assert_eq!(page("e p --columns 2 --height 150").all("b").len(), 1);
}

#[test]
fn a_result_is_drawn_again_as_it_was_with_or_without_its_description() {
    let sandbox = Sandbox::new();
    for (line, name) in [(PROFILE, "profile"), (SLICE, "slice"), ("ensemble beaufort --sizes 4:6 --webs 3", "sizes")] {
        sandbox.ok(&format!("{line} --title Mine --dpi 30 --out {name}"));
        let texts = |file: &str| -> Vec<String> {
            Page::of(&sandbox.read(file)).lines.into_iter().map(|line| line.text).collect()
        };
        let again = || String::from_utf8(sandbox.run(&format!("figure {name} --to {name}.svg")).stderr).unwrap();
        let original = format!("{name}/{name}.svg");
        assert!(again().is_empty() && texts(&format!("{name}.svg")) == texts(&original), "{line}");
        sandbox.write(&format!("{name}/{name}.png"), "damaged");
        let before = sandbox.files(name);
        assert!(again().contains("computed again") && sandbox.files(name) == before);
        assert_eq!(sandbox.read(&format!("{name}.svg")), sandbox.read(&original), "{line}");
    }
    // The verdicts come from the table: a change to it shows, and is pointed out.
    sandbox.write("profile/profile.csv", sandbox.read("profile/profile.csv").replacen(",1\n", ",0\n", 1));
    assert!(
        String::from_utf8(sandbox.run("figure profile --to f.svg").stderr)
            .unwrap()
            .contains("the figure is of stable =")
    );
}

#[test]
fn figure_refuses_what_it_cannot_draw_or_must_not_replace() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{PROFILE} --dpi 30 --out p"));
    sandbox.ok("convert chain:3 web.json --out c");
    sandbox.ok("ensemble beaufort --sizes 4:5 --webs 2 --shard 0/2 --out shard");
    sandbox.write("study.json", r#"{"command": "profile"}"#);
    for (arguments, words) in [
        ("p --to f.jpg", "must end in .png, .svg or .pdf"),
        ("nowhere --to f.svg", "is no result"),
        ("study.json --to f.svg", "must be run first"),
        ("p/steps.png --to f.svg", "it has \"profile\""),
        ("c --to f.svg", "has no figure"),
        ("shard --to f.svg", "merge"),
        ("p --to p/profile.png", "name another file"),
        ("p --to f.svg --seed 2", "as they were saved"),
        (&format!("{}--to f.svg", "p ".repeat(27)), "1 to 26 panels"),
    ] {
        sandbox.refuses(&format!("figure {arguments}"), words);
    }
    assert!(!sandbox.path("f.svg").exists());
}

#[test]
fn a_letter_without_a_font_gets_a_note() {
    let sandbox = Sandbox::new();
    // No font has the last letter of Unicode's private planes.
    sandbox.write("w.csv", "prey,predator\nводоросли,окунь\nокунь,pike \u{10fffd}\n");
    let notes = String::from_utf8(sandbox.run("describe w.csv --pdf --out o").stderr).unwrap();
    assert!(notes.contains("no font on this system has \"\u{10fffd}\", so"), "{notes}");
    assert!(sandbox.figure("o/web").contains("водоросли") && pdf_size(&sandbox, "o/web.pdf")[0] > 50.0);
}

#[test]
fn keys_and_axes_say_what_they_are() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{SLICE} --out o"));
    let page = Page::of(&sandbox.read("o/slice.svg"));
    assert!(page.all("stable").len() == 1 && page.all("2 unstable eigenvalues").len() == 1);
    assert!(!sandbox.figure("o/slice").contains("+j"));
    sandbox.ok(&format!("{SLICE} --colour pattern --out o"));
    assert!(sandbox.figure("o/slice").contains("saddle-focus: +j +j − −"));
    sandbox.ok("eigen chain:4 --size-span 3 --out o");
    assert!(sandbox.figure("o/spectrum").contains("(log\u{a0}scale, linear\u{a0}near\u{a0}0)"));
    assert!(sandbox.read("o/spectrum.svg").split("<tspan").skip(1).all(|italic| italic.contains(">λ</tspan>")));
}

#[test]
fn ten_labelled_profiles_share_their_axes_and_fit_half_a_page() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{PROFILE} --label Mill␣pond --dpi 30 --out p"));
    assert!(sandbox.figure("p/profile").contains("Stability profile of Mill pond"));
    let labels: String = (2001..2011).map(|year| format!(" --label {year}")).collect();
    sandbox.ok(&format!("figure {}--to f.svg --width 170 --no-title{labels}", "p ".repeat(10)));
    let page = Page::of(&sandbox.read("f.svg"));
    assert!(page.millimetres[1] < 115.0 && page.flaw().is_none(), "{:?}", page.millimetres);
    assert!(page.all("2001").len() == 1 && page.all("2010").len() == 1 && page.all("2.0").len() < 10);
    sandbox.refuses("figure p p --to f.svg --label one", "once for each panel");
}

#[test]
fn a_caption_quotes_the_volume_unless_it_is_of_a_published_figure() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{PROFILE} --dpi 30 --out o"));
    assert!(sandbox.figure("o/profile").contains("stable volume 0.") && !sandbox.figure("o/profile").contains("P ="));
    sandbox.ok(&format!("{PROFILE} --quote-p --dpi 30 --out o"));
    assert!(sandbox.figure("o/profile").contains("P = 0."));
    for study in std::fs::read_dir(project("profiles")).unwrap() {
        let text = std::fs::read_to_string(study.unwrap().path()).unwrap();
        assert_eq!(text.contains(r#""command": "profile""#), text.contains("quote_p"), "{text}");
    }
}

#[test]
fn a_tiff_has_the_pixels_and_the_resolution_of_the_png() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{PROFILE} --dpi 30 --out o"));
    ["f.tif", "f.png"].iter().for_each(|file| _ = sandbox.ok(&format!("figure o --to {file} --width 85 --dpi 120")));
    let open = |name: &str| std::fs::File::open(sandbox.path(name)).unwrap();
    let mut png = png::Decoder::new(open("f.png")).read_info().unwrap();
    let mut pixels = vec![0; png.output_buffer_size()];
    png.next_frame(&mut pixels).unwrap();
    let mut tiff = tiff::decoder::Decoder::new(open("f.tif")).unwrap();
    assert_eq!(tiff.get_tag(tiff::tags::Tag::XResolution).unwrap(), tiff::decoder::ifd::Value::Rational(120, 1));
    assert!(matches!(tiff.read_image().unwrap(), tiff::decoder::DecodingResult::U8(own) if own == pixels));
}

#[test]
fn a_font_that_is_not_installed_is_refused_before_any_work() {
    let sandbox = Sandbox::new();
    sandbox.refuses(&format!("{PROFILE} --font Nonesuch␣Grotesque --out o"), "\"Nonesuch Grotesque\" is not installed");
    assert!(!sandbox.path("o").exists());
}

#[test]
#[ignore = "needs the font Liberation Sans"]
fn an_installed_font_is_measured_named_and_embedded() {
    let sandbox = Sandbox::new();
    let longest_line = |font: &str| {
        sandbox
            .ok(&format!("{PROFILE} --title {} --width 85 --pdf --dpi 30 --out o {font}", "little␣lilies␣".repeat(10)));
        sandbox.read("o/profile.svg").lines().filter(|line| line.starts_with("li")).map(str::len).max()
    };
    assert!(longest_line("") < longest_line("--font liberation␣sans"));
    assert!(sandbox.read("o/profile.svg").contains("Liberation Sans"));
    let pdf = String::from_utf8_lossy(&std::fs::read(sandbox.path("o/profile.pdf")).unwrap()).into_owned();
    assert!(pdf.contains("LiberationSans-Italic") && !pdf.contains("DejaVu"));
}

#[test]
fn an_ensemble_of_one_size_draws_no_map() {
    let sandbox = Sandbox::new();
    for (connectance, words) in [("0.1:0.2:2", "mean proportion stable"), ("0.2", "8 species, connectance 0.2")] {
        sandbox.ok(&format!("ensemble niche --sizes 8 --connectance {connectance} --webs 3 --dpi 30 --out o"));
        assert!(sandbox.figure("o/map").contains(words) && !sandbox.read("o/map.svg").contains("crispEdges"));
    }
}
