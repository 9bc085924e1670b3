//! The readers' rules of structure, on random webs with words that no list holds.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use webstab::{ReadOptions, Reading, read_web};

const NAMES: [&str; 6] = ["alga", "snail", "mayfly", "perch", "heron", "otter"];

type Rows = Vec<(String, Vec<f64>)>;

/// Whole amounts for each prey and predator, with a chain through all the species and the heron as an omnivore.
fn amounts() -> impl Strategy<Value = Vec<Vec<f64>>> {
    prop::collection::vec((2..40u8, any::<bool>()), NAMES.len().pow(2)).prop_map(|cells| {
        let cell = |prey: usize, predator: usize| {
            let (amount, is_link) = cells[prey * NAMES.len() + predator];
            let is_link = prey + 1 == predator || (prey < predator && (is_link || predator == 4));
            if is_link { f64::from(amount) } else { 0.0 }
        };
        (0..NAMES.len()).map(|prey| (0..NAMES.len()).map(|predator| cell(prey, predator)).collect()).collect()
    })
}

fn unknown_word() -> impl Strategy<Value = String> {
    "[jqzж][aeiouä][bdgklmp]{2}[aeiou]{2}"
}

fn sums(amounts: &[Vec<f64>]) -> Vec<f64> {
    (0..amounts[0].len()).map(|column| amounts.iter().map(|row| row[column]).sum()).collect()
}

fn as_diets(amounts: &[Vec<f64>], whole: f64) -> Vec<Vec<f64>> {
    let sums = sums(amounts);
    amounts
        .iter()
        .map(|row| row.iter().zip(&sums).map(|(amount, sum)| whole * amount / sum.max(1.0)).collect())
        .collect()
}

fn labelled(amounts: Vec<Vec<f64>>) -> Rows {
    NAMES.into_iter().map(String::from).zip(amounts).collect()
}

fn text(headings: &[&str], rows: &Rows, is_turned: bool) -> String {
    let corner = if is_turned { "predator \\ prey" } else { "prey \\ predator" };
    let mut cells = vec![[corner].iter().chain(headings).map(|&heading| heading.to_owned()).collect::<Vec<_>>()];
    cells.extend(
        rows.iter().map(|(name, row)| [name.clone()].into_iter().chain(row.iter().map(f64::to_string)).collect()),
    );
    if is_turned {
        cells = (0..cells[0].len()).map(|column| cells.iter().map(|row| row[column].clone()).collect()).collect();
    }
    cells.iter().map(|row| row.join(",") + "\n").collect()
}

/// `beside` is an option, with the contents of the file that it names.
fn read(web: &str, beside: Option<(&str, &str)>) -> Reading {
    let folder = tempfile::tempdir().unwrap();
    let mut options = serde_json::json!({});
    if let Some((option, contents)) = beside {
        std::fs::write(folder.path().join("other"), contents).unwrap();
        options[option] = serde_json::json!(folder.path().join("other"));
    }
    std::fs::write(folder.path().join("web"), web).unwrap();
    let options: ReadOptions = serde_json::from_value(options).unwrap();
    read_web(folder.path().join("web"), &options).unwrap_or_else(|error| panic!("{error} in\n{web}\n{beside:?}"))
}

fn names(reading: &Reading) -> BTreeSet<&str> {
    reading.web.species().iter().map(|species| species.name.as_str()).collect()
}

fn is_noted(reading: &Reading, name: &str, option: &str) -> bool {
    reading.notes.iter().any(|note| note.contains(name) && note.contains(option))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_line_of_sums_means_counts_or_scores_is_no_species_whatever_its_name(
        amounts in amounts(),
        word in unknown_word(),
        kind in 0..5,
        (is_turned, is_first) in any::<(bool, bool)>(),
        whole in select(vec![1.0, 100.0]),
    ) {
        let sums = sums(&amounts);
        let (amounts, line) = match kind {
            0 => (amounts, sums),
            1 => (amounts, sums.iter().map(|sum| sum / NAMES.len() as f64).collect()),
            2 => (amounts, sums.iter().zip(0..).map(|(sum, place)| sum + f64::from(2 * place)).collect()),
            3 => (as_diets(&amounts, whole), vec![12.0, 30.0, 7.0, 55.0, 9.0, 21.0]),
            _ => (as_diets(&amounts, 1.0), vec![1.0, 0.6, 0.4, 0.2, 0.4, 0.8]),
        };
        let mut rows = labelled(amounts);
        rows.insert(if is_first { 0 } else { rows.len() }, (word.clone(), line));
        let file = text(&NAMES, &rows, is_turned);
        let reading = read(&file, None);
        prop_assert_eq!(names(&reading), NAMES.into(), "{}", file);
        prop_assert!(is_noted(&reading, &word, "--keep"), "{:?}", reading.notes);
    }

    #[test]
    fn margins_on_both_sides_are_no_species(mut amounts in amounts(), word in unknown_word()) {
        amounts.iter_mut().for_each(|row| row.push(row.iter().sum()));
        let last = (word.clone(), sums(&amounts));
        let rows = [labelled(amounts), vec![last]].concat();
        let reading = read(&text(&[&NAMES[..], &[&word]].concat(), &rows, false), None);
        prop_assert_eq!(names(&reading), NAMES.into());
    }

    #[test]
    fn a_food_of_all_stays_a_species_and_is_warned_of_unless_the_diets_need_it(
        mut amounts in amounts(),
        word in unknown_word(),
        are_diets in any::<bool>(),
    ) {
        amounts.push(vec![0.0, 45.0, 30.0, 12.0, 1.0, 5.0]);
        let mut amounts = if are_diets { as_diets(&amounts, 100.0) } else { amounts };
        let last = (word.clone(), amounts.pop().unwrap());
        let reading = read(&text(&NAMES, &[labelled(amounts), vec![last]].concat(), false), None);
        prop_assert!(names(&reading).contains(word.as_str()));
        prop_assert_eq!(is_noted(&reading, &word, "--drop"), !are_diets);
    }

    #[test]
    fn a_predator_may_share_a_word_with_a_trait(
        amounts in amounts(),
        name in select(vec!["Trapped detritus", "Caught fish", "Microbial biomass", "Type 1", "Free-living nematodes", "Cod (1 yr)", "Cod (M)", "B"]),
        heading in select(vec!["Biomass (t/km²)", "IsAlive", "TrophicLevel", "P/B", "Num. of hosts sampled", "No. of plants", "Trawl (t/km²)"]),
    ) {
        let mut rows = labelled(amounts);
        rows.iter_mut().zip([3.0, 1.0, 0.0, 0.0, 0.0, 0.0]).for_each(|((_, row), amount)| row.extend([amount, 1.0 + amount]));
        let reading = read(&text(&[&NAMES[..], &[name, heading]].concat(), &rows, false), None);
        prop_assert!(names(&reading).contains(name) && !names(&reading).contains(heading));
    }

    #[test]
    fn masses_go_by_the_column_of_ids_and_never_by_the_count_of_rows(
        ids in Just((1..=6).collect::<Vec<u32>>()).prop_shuffle(),
        counter in select(vec!["", "X", "Unnamed: 0", "row_id"]),
        word in unknown_word(),
    ) {
        let rows: String = (1..).zip(&ids).map(|(row, id)| format!("{row},{},{id},{}\n", 1 + id % 2, 10 * id)).collect();
        let table = format!("{counter},stage,{word} id,mass\n{rows}");
        let reading = read("prey,predator\n1,2\n2,3\n3,4\n4,5\n5,6\n", Some(("species", &table)));
        for species in reading.web.species() {
            prop_assert_eq!(species.mass, Some(10.0 * species.name.parse::<f64>().unwrap()));
        }
    }

    #[test]
    fn an_ecopath_model_is_the_same_in_per_cent_and_with_its_columns_in_any_order(
        amounts in amounts(),
        order in Just((1..7).collect::<Vec<usize>>()).prop_shuffle(),
        word in unknown_word(),
    ) {
        let table = |order: &[usize]| -> String {
            let row = |(level, name): (i32, &str)| {
                let intake = if level == 0 { "-" } else { "5" };
                [name, &0.01f64.powi(level).to_string(), "2", intake, "", "seen", &(level + 1).to_string()].map(String::from)
            };
            let header = ["Group", "B (t/km²)", "P/B", "Q/B", "EE", &word, "TL"].map(String::from);
            let line = |cells: [String; 7]| [0].iter().chain(order).map(|&at| cells[at].as_str()).collect::<Vec<_>>().join(",") + "\n";
            [header].into_iter().chain((0..).zip(NAMES).map(row)).map(line).collect()
        };
        let turnover = |whole: f64, order: &[usize]| -> Vec<f64> {
            let diets = text(&NAMES, &labelled(as_diets(&amounts, whole)), false);
            let reading = read(&diets, Some(("ecopath", &table(order))));
            reading.web.species().iter().map(|species| species.turnover.unwrap()).collect()
        };
        for (plain, other) in turnover(1.0, &[1, 2, 3, 4]).into_iter().zip(turnover(100.0, &order)) {
            prop_assert!((plain - 2.0).abs() < 1e-12 && (other - 2.0).abs() < 1e-12);
        }
    }
}
