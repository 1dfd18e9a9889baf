//! The `cpu` back end's own cuts and corners.

use casteljau::curve::{Bezier, Chain};
use casteljau::style::{Cap, Join, Stroke};
use casteljau::{Options, cpu};
use fastrand::Rng;

use super::Stroker;
use super::region::{Point, mix};
use super::seeded::{between, seeds};
use super::shapes::{batch_of, path};

/// Lines, conics and cubics that meet at corners of every size.
fn winding_chain(random: &mut Rng) -> Chain<2> {
    let (mut at, mut heading, mut curves) = ([0.0; 2], 0.0_f64, Vec::new());
    for _ in 0..random.usize(2..6) {
        let (stride, wander) = (between(random, 0.5, 30.0), between(random, 0.01, 5.0));
        let mut points: Vec<Point> = vec![at];
        for _ in 0..random.usize(1..=3) {
            heading += wander * (random.f64() - 0.5);
            at = [
                at[0] + stride * heading.cos(),
                at[1] + stride * heading.sin(),
            ];
            points.push(at);
        }
        let mut weights = vec![1.0; points.len()];
        match (points.len(), random.u8(..4)) {
            (3, 0 | 1) => weights[1] = between(random, 0.2, 5.0),
            (4, 0) => points[1] = points[0],
            (4, 1) => points[2] = mix(points[3], points[2], between(random, 1e-4, 0.1)),
            _ => {}
        }
        curves.push(Bezier::rational(points, weights).unwrap());
    }
    let chain = Chain::new(curves).unwrap();
    if random.u8(..3) == 0 {
        chain.close()
    } else {
        chain
    }
}

#[test]
fn chains_of_every_style_keep_the_tolerance() {
    for (seed, mut random) in seeds(400) {
        let batch = batch_of(&[winding_chain(&mut random)]);
        let mut style = Stroke::new(between(&mut random, 0.3, 40.0))
            .with_cap([Cap::Butt, Cap::Square, Cap::Round][random.usize(..3)])
            .with_join([Join::Miter, Join::MiterClip, Join::Bevel, Join::Round][random.usize(..4)]);
        if seed % 5 == 0 {
            style = style.with_dashes([between(&mut random, 3.0, 40.0), 5.0]);
        }
        let tolerance = between(&mut random, 0.05, 1.0);
        let fine = tolerance / 50.0;
        let truth = Stroker::Reference.region(&batch, &style, fine);
        let drawn = Stroker::Cpu.region(&batch, &style, tolerance);
        drawn.assert_matches(&truth, tolerance, (seed, &style, tolerance));
    }
}

#[test]
fn distances_are_good_to_five_digits() {
    for (seed, mut random) in seeds(3000) {
        let chain = winding_chain(&mut random);
        let batch = batch_of(std::slice::from_ref(&chain));
        let strip = Stroker::Cpu.strip(&batch, &Stroke::new(1.0), &Options::model(0.5));
        let reached = strip.last().unwrap().distance;
        assert!(
            (reached / chain.length() - 1.0).abs() < 1e-5,
            "{seed}: {reached} of {}",
            chain.length()
        );
    }
}

#[test]
fn a_circle_takes_few_more_ribs_than_it_must_and_a_mitred_corner_takes_one() {
    let count = |batch, tolerance| {
        let meshes = cpu::stroke(&batch, &[Stroke::new(2.0)], &Options::model(tolerance));
        meshes.unwrap()[0].vertices().len() as f64
    };
    // The outer edge sags by the tolerance where its chords turn by this much.
    let turn = 2.0 * (1.0_f64 - 0.01 / 101.0).acos();
    let ribs = count(batch_of(&[Chain::circle([0, 0], 100.0).unwrap()]), 0.01) / 2.0;
    assert!(
        (1.0..1.25).contains(&(ribs * turn / std::f64::consts::TAU)),
        "{ribs}"
    );
    assert_eq!(
        count(path("M0 0 L10 0 L10 10 L20 15"), 0.1),
        4.0 * 2.0 + 2.0
    );
}
