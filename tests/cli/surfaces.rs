//! Bifurcation surfaces in three parameters.

use crate::page::Page;
use crate::support::*;

const GRID: &str = "-S 0:1:5 -F 0:2:5 -M 1:2:2";

struct Vertex {
    place: [f64; 3],
    is_hopf: bool,
    on_boundary: bool,
}

fn vertices(sandbox: &Sandbox) -> Vec<Vertex> {
    let vertex = |row: &str| {
        let cells: Vec<&str> = row.split(',').collect();
        let [.., kind, boundary] = cells[..] else { panic!("{row}") };
        Vertex {
            place: [0, 1, 2].map(|k| cells[k].parse().unwrap()),
            is_hopf: kind == "hopf",
            on_boundary: boundary == "1",
        }
    };
    sandbox.read("o/surface.csv").lines().skip(1).map(vertex).collect()
}

#[test]
fn the_surfaces_of_two_species_are_the_closed_forms() {
    let sandbox = Sandbox::new();
    let turnover = &sandbox.json("eigen chain:2 --size-span 0.1")["turnover"];
    let ratio = number(&turnover[1]) / number(&turnover[0]);
    sandbox.ok("profile chain:2 --size-span 0.1 --view volume -S 0:3:4 -F 0:2:4 -M 1:3:3 --no-figures --out o");
    assert!(sandbox.read("o/surface.csv").starts_with("S,F,M,kind,boundary\n"));
    let mut counts = [[0; 2]; 2];
    for Vertex { place: [production, feeding, mortality], is_hopf, on_boundary } in vertices(&sandbox) {
        let trace = production - feeding - ratio * (mortality - 1.0);
        let determinant = feeding - (production - feeding) * (mortality - 1.0);
        // A pair needs a positive determinant; where that is negative, a trace of zero is a neutral saddle.
        let is_right = match is_hopf {
            true => trace.abs() < 1e-5 && determinant > -1e-5 && on_boundary,
            false => determinant.abs() < 1e-5 && (on_boundary == (trace < 0.0) || trace.abs() < 1e-2),
        };
        assert!(is_right, "{production} {feeding} {mortality}: {trace} {determinant}");
        counts[usize::from(is_hopf)][usize::from(on_boundary)] += 1;
    }
    assert!(counts[1][1] > 500 && counts[0][1] > 100 && counts[0][0] > 100, "{counts:?}");
}

#[test]
fn the_boundary_of_thirty_species_is_where_the_leading_eigenvalue_crosses() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("profile ul:30,5,18 --view volume {GRID} --dpi 30 --out o"));
    assert!(sandbox.read("o/profile.svg").len() < 1_000_000 && sandbox.figure("o/profile").contains("Hopf"));
    let all = vertices(&sandbox);
    assert!(all.len() > 2000 && all.iter().all(|vertex| vertex.on_boundary));
    for Vertex { place: [production, feeding, mortality], is_hopf, .. } in all.into_iter().step_by(400) {
        let result = sandbox.json(&format!("eigen ul:30,5,18 -S {production} -F {feeding} -M {mortality}"));
        assert!(number(&result["largest_real_part"]).abs() < 1e-5, "{}", result["largest_real_part"]);
        assert_eq!(result["period"].is_number(), is_hopf);
    }
}

#[test]
fn the_published_competitors_have_both_surfaces_and_the_view_can_be_turned() {
    let sandbox = Sandbox::new();
    let line = "profile model:competition --view volume --draw p1,p2,l --dpi 30 --out o";
    let pages = ["", "--viewpoint -120,40", "--viewpoint 0,0"].map(|viewpoint| {
        sandbox.ok(&format!("{line} {viewpoint}"));
        let svg = sandbox.read("o/profile.svg");
        assert!(svg.len() < 1_000_000 && svg.contains("beyond the boundary") && Page::of(&svg).flaw().is_none());
        svg
    });
    assert!(pages[0] != pages[1] && vertices(&sandbox).iter().any(|vertex| !vertex.on_boundary));
    sandbox.refuses(&format!("{line} --viewpoint 30,100"), "±90");
    sandbox.refuses("profile chain:3 --viewpoint 30,20", "--view volume");
}
