use casteljau::formats::InputFormat::{Json, Obj};

use super::{assert_near, assert_refused, chain, read};

const SQUARE: &str = "v 0 0 0\nv 0 6 0\nv 6 6 0\nv 6 0 0\n";

#[test]
fn weights_are_not_premultiplied() {
    let text = "v 2 0 0 1\nv 2 2 0 0.7071067811865476\nv 0 2 0\n\
                cstype rat bezier\ndeg 2\ncurv 0 1 1 2 3\nparm u 0 1\nend\n";
    assert_near(
        chain(&read(Obj, text), 0).point(0.5),
        [2f64.sqrt(), 2f64.sqrt(), 0.0],
    );

    let plain = read(Obj, &text.replace("rat ", ""));
    assert_eq!(chain(&plain, 0).point(0.5), [1.5, 1.5, 0.0]);
    assert_eq!(
        plain.warnings,
        ["line 6: weights were ignored, since the `cstype` is not `rat`"]
    );
}

#[test]
fn negative_indices_continuations_and_names_are_read() {
    let text = format!(
        "{SQUARE}g left wing\ncstype bezier\ndeg 1\ncurv 0 5 -4 \\\n -3 -2/1 \\\r\n4//2\nparm u 0 1 \\\n2 5\nend\nv 9 9 9\n"
    );
    let model = read(Obj, &text);
    assert_eq!(
        (model.curves[0].name(), &model.warnings[..]),
        (Some("left wing"), &[][..])
    );
    assert_eq!(chain(&model, 0).point(3.5), [6.0, 3.0, 0.0]);
}

#[test]
fn a_backslash_in_a_comment_continues_nothing() {
    let text =
        format!("# from C:\\\n{SQUARE}cstype bezier\ndeg 1\ncurv 0 1 1 4\nparm u 0 1\nend\n");
    assert_eq!(chain(&read(Obj, &text), 0).start(), [0.0; 3]);
}

#[test]
fn the_range_cuts_the_curve_and_is_clamped_to_the_knots() {
    let with_range = |range: &str| {
        let body =
            format!("cstype bspline\ndeg 3\ncurv {range} 1 2 3 4\nparm u 0 1 2 3 4 5 6 7\nend\n");
        read(Obj, &(SQUARE.to_owned() + &body))
    };
    let (whole, half, wide) = (with_range("3 4"), with_range("3.5 4"), with_range("0 7"));
    assert_near(chain(&whole, 0).start(), [1.0, 5.0, 0.0]);
    assert_near(chain(&half, 0).start(), [3.0, 5.75, 0.0]);
    assert_eq!(chain(&half, 0).domain(), 3.5..=4.0);
    assert_eq!(wide.curves, whole.curves);
    let warning = "line 7: the u range 0.0 to 7.0 is wider than the knots allow, and was clamped to 3.0 to 4.0";
    assert_eq!(wide.warnings, [warning]);
    assert!(whole.warnings.is_empty());
}

#[test]
fn a_periodic_curve_ends_exactly_where_it_starts() {
    let knots: String = (0..11)
        .map(|knot| format!(" {}", f64::from(knot) / 10.0))
        .collect();
    let text =
        format!("{SQUARE}cstype bspline\ndeg 3\ncurv 0.3 0.7 1 2 3 4 1 2 3\nparm u{knots}\nend\n");
    let ring = chain(&read(Obj, &text), 0);
    assert_eq!(ring.start(), ring.end());
}

#[test]
fn a_surface_lists_u_first_and_is_cut_to_its_range() {
    let text = "v 0 0 0\nv 1 0 2\nv 2 0 0\nv 0 4 0\nv 1 4 2\nv 2 4 0\ncstype bezier\ndeg 2 1\n\
                surf 0 1 0 0.5 1 2 3 4 5 6\nparm u 0 1\nparm v 0 1\nend\n";
    let row = |y| vec![[0.0, y, 0.0], [1.0, y, 2.0], [2.0, y, 0.0]];
    assert_eq!(read(Obj, text).patches[0].rows(), [row(0.0), row(2.0)]);
}

#[test]
fn statements_that_are_not_supported_are_named() {
    let text = format!(
        "{SQUARE}f 1 2 3\nf 1 3 4\ns off\nmtllib a.mtl\nusemtl red\ncstype bezier\ndeg 1\ncurv 0 1 1 2\nparm u 0 1\nend\n"
    );
    let expected = "unsupported statements were skipped: `f` (line 5), `s` (line 7)";
    assert_eq!(read(Obj, &text).warnings, [expected]);
}

#[test]
fn faults_name_their_line_and_cause() {
    let surface = "cstype bezier\ndeg 1 1\nsurf 0 1 0 1 1 2 4 3\nparm u 0 1\nparm v 0 1\n";
    let cases = [
        (
            "f 1 2 3\n",
            "there is no `curv` or `surf`; unsupported statements were skipped: `f`",
        ),
        (
            "v 1 2\n",
            "line 5: expected 3 or 4 numbers after `v`, found 2",
        ),
        ("curv 0 1 1 2\n", "line 5: `curv` needs a `cstype`"),
        (
            "cstype bezier\ncurv 0 1 1 2\n",
            "line 6: `curv` needs a `deg`",
        ),
        (
            "cstype cardinal\ndeg 3\ncurv 0 1 1 2 3 4\n",
            "line 7: the `cstype` `cardinal` is not supported",
        ),
        (
            "cstype bezier\ndeg 1\ncurv 0 1 1 5\n",
            "line 7: vertex index `5` is not among the 4",
        ),
        ("cstype bezier\ndeg 1\ncurv 0 1 0 1\n", "vertex index `0`"),
        ("cstype bezier\ndeg 1\ncurv 0 1 -5 1\n", "vertex index `-5`"),
        (
            "cstype bezier\ndeg 1\ncurv 0 1 1 2\n3 4\n",
            "line 8: expected a statement, found a number",
        ),
        (
            "cstype bezier\ndeg 1\ncurv 0 1 1 2\nend\n",
            "line 7: curve 0: `parm u` is missing",
        ),
        (
            "cstype bezier\ndeg 2\ncurv 0 1 1 2 3 4\nparm u 0 1\n",
            "do not make whole Bézier segments",
        ),
        (
            "cstype bspline\ndeg 1\ncurv 0 1 1 2\nparm u 0 1\n",
            "expected 4 knots in `parm u`, found 2",
        ),
        (
            "cstype bspline\ndeg 1\ncurv 2 3 1 2\nparm u 0 0 1 1\n",
            "lies outside the knots",
        ),
        ("parm u 0 1\n", "line 5: `parm` is outside"),
        (
            &format!("{surface}trim 0 1 1\nend\n"),
            "line 10: `curv2` index `1` is not among the 0 such curves so far",
        ),
        (
            &format!("{surface}end\nhole 0 1 1\n"),
            "line 11: `hole` is outside a `surf`",
        ),
        (
            &surface.replace(" 4 3", " 4"),
            "patch 0: `deg` and `parm` call for 2 × 2 control points, found 3",
        ),
    ];
    for (body, expected) in cases {
        assert_refused(Obj, &[(&(SQUARE.to_owned() + body), expected)]);
    }
}

#[test]
fn a_blank_line_after_a_backslash_ends_the_statement() {
    let curve =
        |gap: &str| format!("{SQUARE}cstype bezier\ndeg 1\ncurv 0 1 1 {gap}\nparm u 0 1\nend\n");
    let plain = read(Obj, &curve("2"));
    assert_eq!(read(Obj, &curve("2 \\\n")), plain);
    assert_eq!(read(Obj, &curve("\\\n\n2")), plain);
    assert_eq!(read(Obj, &curve("\\\n# the end\n2")), plain);
}

#[test]
fn surfaces_keep_their_groups() {
    let surface = "surf 0 1 0 1 1 2 4 3\nparm u 0 1\nparm v 0 1\nend\n";
    let text = format!("{SQUARE}cstype bezier\ndeg 1 1\n{surface}g lid\n{surface}g\n{surface}");
    let model = read(Obj, &text);
    assert_eq!(model.patches.len(), 3);
    assert_eq!(model.patch_names, [None, Some("lid".into())]);

    let mut json = Vec::new();
    model.write_json(&mut json).unwrap();
    assert_eq!(read(Json, std::str::from_utf8(&json).unwrap()), model);
}
