//! CSS in SVG.

use super::{BLACK, CLEAR, RED, assert_draws, scene};

#[test]
fn transforms_take_units_boxes_and_origins() {
    let bar = r#"x="50" y="10" width="40" height="10""#;
    let square = r#"width="20" height="20""#;
    let turned = r#"x="10" y="10" width="30" height="10" transform="rotate(90)""#;
    for (geometry, style, inked, clear) in [
        (bar, "transform:rotate(45deg)", [38, 60], [70, 15]),
        (bar, "transform:rotate(.125turn)", [38, 60], [70, 15]),
        (bar, "rotate:45deg", [38, 60], [70, 15]),
        (square, "transform:translate(50px,50px)", [60, 60], [10, 10]),
        (
            square,
            "transform:translateX(calc(50% + 1em));font-size:20px",
            [80, 10],
            [65, 10],
        ),
        (square, "scale:2 1;translate:50px", [85, 10], [45, 10]),
        (
            turned,
            "transform-box:fill-box;transform-origin:center",
            [25, 3],
            [12, 15],
        ),
    ] {
        let body = format!(r#"<rect {geometry} style="{style}"/>"#);
        assert_draws(&body, &[(inked, BLACK), (clear, CLEAR)]);
    }
}

#[test]
fn colours_take_modern_forms() {
    for (fill, expected) in [
        ("rgb(255 0 0 / 50%)", [1.0, 0.0, 0.0, 0.5]),
        ("#F008", [1.0, 0.0, 0.0, 8.0 / 15.0]),
        ("DimGrey", [0.412, 0.412, 0.412, 1.0]),
        ("hsl(120deg 100% 25%)", [0.0, 0.5, 0.0, 1.0]),
        ("hsl(120, 200%, 25%)", [0.0, 0.5, 0.0, 1.0]),
        ("hwb(240 0% 0%)", [0.0, 0.0, 1.0, 1.0]),
        ("oklch(62.8% 0.2577 29.23)", [1.0, 0.0, 0.0, 1.0]),
        ("color-mix(in srgb, red 25%, blue)", [0.25, 0.0, 0.75, 1.0]),
    ] {
        let scene = scene(&format!(r#"<rect width="9" height="9" fill="{fill}"/>"#));
        let found = scene.shapes()[0]
            .fill()
            .unwrap()
            .0
            .mean_color()
            .components();
        assert!(
            (0..4).all(|i| (found[i] - expected[i]).abs() < 0.005),
            "{fill}: {found:?}"
        );
    }
    let body = r#"<rect width="80" height="80" fill="rgb(255 0 0 / 50%)"/>"#;
    assert_draws(body, &[([40, 40], [255, 0, 0, 128])]);
}

#[test]
fn variables_and_selectors_cascade() {
    for (sheet, style) in [
        ("", "--c:red;fill:var(--c,blue)"),
        ("", "--a:var(--a);fill:var(--a,var(--none,red))"),
        (":root { --r: 255 } rect { fill: rgb(var(--r) 0 0) }", ""),
        (
            "svg > :not(circle):last-child { fill: red !important }",
            "fill:blue",
        ),
        (
            "rect { fill: red } @media print { rect { fill: blue } }",
            "",
        ),
    ] {
        let body =
            format!(r#"<style>{sheet}</style><rect width="80" height="80" style="{style}"/>"#);
        assert_draws(&body, &[([40, 40], RED)]);
    }
}

#[test]
fn geometry_and_clips_may_be_properties() {
    let full = |clip| format!(r#"<rect width="100" height="100" {clip}/>"#);
    for body in [
        r#"<circle cx="50" cy="50" style="r:40px"/>"#.to_owned(),
        r#"<rect style="x:10%;y:10px;width:80px;height:80%"/>"#.to_owned(),
        r#"<path style="d:path('M10 10H90V90z')"/>"#.to_owned(),
        full(r#"style="clip-path:inset(10px)""#),
        full(r#"clip-path="circle(40%)""#),
        full(r#"clip-path="polygon(10% 10%, 90px 10px, 90% 90%)""#),
    ] {
        assert_draws(
            &body,
            &[([70, 30], BLACK), ([5, 5], CLEAR), ([95, 50], CLEAR)],
        );
    }
}
