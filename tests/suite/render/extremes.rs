//! SVG with very large and very small numbers.

use super::{BLACK, CLEAR, RED, assert_draws, assert_pixel, pictures_of, read_svg};

#[test]
fn survey_coordinates_keep_their_digits() {
    let site = "2506744 5624642 10 10";
    let strip = r#"<rect x="2506745" y="5624647" width="8" height=".2""#;
    let gradient = r#"<linearGradient id="g"><stop stop-color="red"/><stop offset="1" stop-color="blue"/></linearGradient>"#;
    let half = r#"<clipPath id="c" clipPathUnits="objectBoundingBox"><rect width=".5" height="1"/></clipPath>"#;
    let marked = r##"<marker id="m" markerWidth="1" markerHeight="1" refX=".5" refY=".5" markerUnits="userSpaceOnUse">
        <rect width="1" height="1" fill="red"/></marker>
        <path d="M2506745 5624643L2506749.1 5624647.24" marker-end="url(#m)"/>"##;
    let unit = r#"<path d="M0 5000000h1v1h-1z"/>"#;
    let tenth = r#"<path d="M0 5000000h.1v.1h-.1z"/>"#;
    let nested = format!(r#"<svg viewBox="0 5000000 1.3 1.3">{unit}</svg>"#);
    for (view, body, inked, color, clear) in [
        ("0 5000000 1.3 1.3", unit, [75, 75], BLACK, [78, 50]),
        ("0 5000000 1.3 1.3", unit, [3, 3], BLACK, [50, 78]),
        ("0 0 7 7", &nested, [75, 75], BLACK, [50, 78]),
        ("0 5000000 .2 .2", tenth, [25, 25], BLACK, [55, 25]),
        (
            site,
            &format!(r##"{gradient}{strip} fill="url(#g)"/>"##),
            [50, 51],
            [126, 0, 129, 255],
            [50, 52],
        ),
        (
            site,
            &format!(r##"{half}{strip} clip-path="url(#c)"/>"##),
            [30, 51],
            BLACK,
            [51, 51],
        ),
        (site, marked, [54, 56], RED, [54, 58]),
    ] {
        let text = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100" viewBox="{view}">{body}</svg>"#
        );
        let scene = read_svg(&text).unwrap().scene.unwrap();
        for (backend, image) in pictures_of(&scene, &scene.camera([100; 2]).unwrap()) {
            assert_pixel(&format!("{body} on {backend}"), &image, inked, color);
            assert_pixel(&format!("{body} on {backend}"), &image, clear, CLEAR);
        }
    }
}

#[test]
fn a_far_vertex_or_a_tiny_scale_loses_no_shape() {
    for shape in [
        r#"<path d="M10 90L30 -1e16L60 90z"/>"#,
        r#"<path d="M10 90L30 -1e38L60 90z"/>"#,
        r#"<rect x="10" y="10" width="1e18" height="50"/>"#,
        r#"<rect x="1e8" y="1e8" width="8e8" height="8e8" transform="scale(1e-7)"/>"#,
    ] {
        let clipped = format!(
            r##"<clipPath id="c">{shape}</clipPath><rect width="100" height="100" clip-path="url(#c)"/>"##
        );
        for body in [shape, &clipped] {
            assert_draws(
                body,
                &[([50, 50], BLACK), ([5, 50], CLEAR), ([50, 95], CLEAR)],
            );
        }
    }
}

#[test]
fn dashes_and_cells_far_below_a_pixel_give_their_mean() {
    let dashed =
        r#"<path d="M0 50H100" stroke="black" stroke-width="40" stroke-dasharray=".03125"/>"#;
    let patterned = r##"<pattern id="p" width="1e-9" height="1e-9" patternUnits="userSpaceOnUse">
        <rect width="5e-10" height="1e-9"/></pattern><rect width="100" height="100" fill="url(#p)"/>"##;
    for body in [dashed, patterned] {
        assert_draws(body, &[([50, 50], [0, 0, 0, 128])]);
    }
}

#[test]
fn a_blur_of_any_width_is_drawn() {
    let body = r#"<rect x="-1e9" y="50" width="2e9" height="1e9" filter="blur(1e6px)"/>"#;
    assert_draws(body, &[([50, 50], [0, 0, 0, 128])]);
    let body = r#"<rect width="100" height="100" filter="blur(1e30px)"/>"#;
    assert_draws(body, &[([50, 50], CLEAR)]);
}
