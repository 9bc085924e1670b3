use proptest::prelude::*;

use super::*;
use crate::numerics::Axis;

fn grid(counts: &[usize]) -> Grid {
    Grid::new(counts.iter().map(|&count| Axis::spanning(0.0, (count - 1) as f64, count)).collect()).unwrap()
}

/// The search's verdicts, and the true ones.
fn searched(grid: &Grid, is_stable: impl Fn(&[f64]) -> bool) -> (Verdicts, Vec<bool>) {
    let truth: Vec<bool> = (0..grid.points()).map(|point| is_stable(&grid.coordinates(point))).collect();
    let asked = std::cell::RefCell::new(vec![0; grid.points()]);
    let test = |points: &[usize], _: &dyn Progress| {
        points.iter().for_each(|&point| asked.borrow_mut()[point] += 1);
        Ok(Verdicts { stable: points.iter().map(|&point| truth[point]).collect(), ..Verdicts::all_unstable(0) })
    };
    let found = follow(grid, &test, Hints::default(), &()).unwrap();
    for (point, &times) in asked.borrow().iter().enumerate() {
        assert_eq!(times, usize::from(!found.is_inferred(point)));
        assert!(found.is_inferred(point) || found.stable[point] == truth[point]);
    }
    (found, truth)
}

#[test]
fn a_smooth_boundary_is_exact_from_a_twenty_fifth_of_the_points() {
    let (found, truth) = searched(&grid(&[100, 200, 10]), |at| at[1] > 60.0 + at[0] * at[0] / 90.0 - 4.0 * at[2]);
    assert!(found.stable == truth);
    assert!(found.tested_count() < 200_000 / 25, "{}", found.tested_count());
}

#[test]
fn a_strip_one_step_wide_is_found_wherever_it_lies() {
    for column in 0..200 {
        let (found, truth) = searched(&grid(&[100, 200, 3]), |at| at[1] == f64::from(column));
        assert!(found.stable == truth, "{column}");
    }
}

#[test]
fn a_slanting_thread_is_followed_to_its_end() {
    let (found, truth) = searched(&grid(&[100, 200]), |at| at[1] - at[0] == 70.0 || at[0] < 12.0);
    assert!(found.stable == truth);
}

#[test]
fn an_island_is_followed_from_plane_to_plane_as_it_shrinks() {
    let (found, truth) = searched(&grid(&[100, 200, 10]), |at| (at[0] - 50.0).hypot(at[1] - 77.0) < 2.0 + at[2]);
    assert!(found.stable == truth);
}

#[test]
fn an_island_as_large_as_the_note_says_is_found_where_planes_share_their_points() {
    let stack = grid(&[100, 200, 10]);
    assert_eq!(block(&stack), ([9, 9], 4));
    for step in 0..20 {
        let corner = [4.0 * f64::from(step), 9.5 * f64::from(step), f64::from(step % 7)];
        let is_inside = |at: &[f64]| (0..3).all(|k| (0.0..[17.0, 17.0, 4.0][k]).contains(&(at[k] - corner[k])));
        let (found, truth) = searched(&stack, is_inside);
        assert!(found.stable == truth, "{corner:?}");
    }
}

#[test]
fn an_island_between_the_tested_points_is_missed_and_marked_as_inferred() {
    let plane = grid(&[100, 200]);
    let (empty, _) = searched(&plane, |_| false);
    let hidden = (0..plane.points()).find(|&point| empty.is_inferred(point)).unwrap();
    let (found, truth) = searched(&plane, |at| at == plane.coordinates(hidden));
    assert!(truth[hidden] && !found.stable[hidden] && found.is_inferred(hidden));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn neighbours_that_differ_were_both_tested(
        counts in prop::collection::vec(prop_oneof![1usize..4, 1usize..60], 1..4),
        waves in prop::array::uniform3(0.0..1.0f64),
    ) {
        let grid = grid(&counts);
        let (found, _) = searched(&grid, |at| at.iter().zip(waves).map(|(x, wave)| (x * wave).sin()).sum::<f64>() > 0.3);
        let planes = Planes::of(&grid);
        for point in 0..grid.points() {
            let (origin, place) = planes.locate(point);
            for next in planes.beside(place).map(|next| planes.point(origin, next)) {
                prop_assert!(found.stable[next] == found.stable[point] || !found.is_inferred(point));
            }
        }
    }
}
