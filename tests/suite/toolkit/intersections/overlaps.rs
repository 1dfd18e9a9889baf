//! Curves that share a range.

use super::*;

/// From Pomax/bezierjs#204 and dhermes/bezier#10.
#[test]
fn the_overlap_and_the_touch_from_bug_reports_count_once() {
    let same = curve(&[[48., 84.], [100., 187.], [166., 37.]]);
    check(&same, &same, &[], &[[[0., 1.], [0., 1.]]]);
    let above = curve(&[[0.5, 0.125], [1.25, -0.25], [2., 0.5]]);
    check(
        &above,
        &curve(&[[0.5, -0.125], [1., 0.125], [1.5, -0.125]]),
        &[[1. / 3., 0.5]],
        &[],
    );
}

#[test]
fn collinear_segments_overlap_touch_or_miss() {
    let base = line([0., 0.], [4., 8.]);
    check(
        &base,
        &line([3., 6.], [1., 2.]),
        &[],
        &[[[0.25, 0.75], [1., 0.]]],
    );
    check(
        &base,
        &line([2., 4.], [6., 12.]),
        &[],
        &[[[0.5, 1.], [0., 0.5]]],
    );
    check(&base, &line([4., 8.], [5., 10.]), &[[1., 0.]], &[]);
    check(&base, &line([4.5, 9.], [5., 10.]), &[], &[]);
    check(&base, &line([0., 1.], [4., 9.]), &[], &[]);
}

#[test]
fn a_curve_that_doubles_back_overlaps_once_each_way() {
    let out_and_back = curve(&[[0., 0.], [4., 0.], [0., 0.]]);
    check(
        &out_and_back,
        &line([0., 0.], [4., 0.]),
        &[],
        &[[[0., 0.5], [0., 0.5]], [[0.5, 1.], [0.5, 0.]]],
    );
    check(
        &out_and_back,
        &line([1.5, -1.], [1.5, 1.]),
        &[[0.25, 0.5], [0.75, 0.5]],
        &[],
    );
    check(&out_and_back, &line([2., 0.], [3., 0.]), &[[0.5, 0.]], &[]);
    assert_found(
        &out_and_back.self_intersections().unwrap(),
        &[],
        &[[[0., 0.5], [1., 0.5]]],
        0.0,
    );
}

#[test]
fn overlaps_do_not_depend_on_degree_or_parameter() {
    let part = p().subinterval(0.9, 0.2).unwrap();
    let range = [[[0.2, 0.9], [1., 0.]]];
    check(&p(), &part.elevated(4).unwrap(), &[], &range);
    check(
        &p(),
        &part.compose(&curve(&[[0.], [0.], [1.], [1.]])).unwrap(),
        &[],
        &range,
    );
    check(
        &p(),
        &part
            .compose(&Bezier::rational([[0], [1]], [1.0, 9.0]).unwrap())
            .unwrap(),
        &[],
        &range,
    );
    let squared = p().compose(&curve(&[[0.], [0.], [1.]])).unwrap();
    check(
        &squared,
        &p().subinterval(0.25, 1.25).unwrap(),
        &[],
        &[[[0.5, 1.], [0., 0.75]]],
    );
    check(&alpha(), &alpha(), &[], &[[[0., 1.], [0., 1.]]]);
    check(
        &cusp(),
        &cusp().subinterval(0.2, 0.9).unwrap(),
        &[],
        &[[[0.2, 0.9], [0., 1.]]],
    );
}

#[test]
fn two_parts_of_one_loop_overlap_and_cross() {
    let [head, tail] = [[0.0, 0.625], [0.5, 1.0]].map(|[a, b]| alpha().subinterval(a, b).unwrap());
    check(&head, &tail, &[[0.4, 0.5]], &[[[0.8, 1.], [0., 0.25]]]);
}

#[test]
fn rational_curves_cross_touch_and_overlap() {
    check(
        &half_circle(),
        &line([-2., 1.], [1., 1.]),
        &[[0.5, 2. / 3.]],
        &[],
    );
    check(
        &half_circle(),
        &line([0., 0.], [1.2, 1.6]),
        &[[1. / 3., 0.5]],
        &[],
    );
    let axes = [[1, 0], [0, 1]];
    check(
        &half_circle(),
        &Bezier::arc([0., 0.5], [[0.5, 0.], [0., 0.5]], 0.0, PI).unwrap(),
        &[[0.5, 0.5]],
        &[],
    );
    let quarter = Bezier::rational([[0, 1], [-1, 1], [-1, 0]], [1.0, FRAC_1_SQRT_2, 1.0]).unwrap();
    check(&half_circle(), &quarter, &[], &[[[0.5, 1.], [0., 1.]]]);
    let rest = Bezier::arc([0, 0], axes, PI / 2.0, 1.5 * PI).unwrap();
    let found = half_circle().intersect(&rest).unwrap();
    assert_eq!(
        (found.points[0].t, found.points.len(), found.overlaps.len()),
        ([0., 1.], 1, 1)
    );
}

#[test]
fn the_highest_degree_crosses_touches_and_overlaps() {
    let high = arch().elevated(1022).unwrap();
    assert_found(
        &high.intersect(&line([0., 1.], [3., 1.])).unwrap(),
        &[[0.5, 1. / 3.]],
        &[],
        1e-9,
    );
    assert_found(
        &high.intersect(&arch()).unwrap(),
        &[],
        &[[[0., 1.], [0., 1.]]],
        0.0,
    );
    let wild = scribble(1024, 4);
    let heights: Vec<_> = steps(10_000).map(|t| wild.point(t)[1] - 0.5).collect();
    let crossings = heights
        .windows(2)
        .filter(|pair| pair[0] * pair[1] < 0.0)
        .count();
    assert_eq!(
        wild.intersect_line([0., 0.5], [1, 0]).unwrap().points.len(),
        crossings
    );
}
