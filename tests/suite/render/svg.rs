//! The SVG reader.

use casteljau::{Error, Place};

use super::{BLACK, CLEAR, RED, assert_draws, document, ink, pictures, read_svg, scene, warnings};

#[test]
fn coordinates_and_transforms_keep_all_their_digits() {
    let text = r#"<svg xmlns="http://www.w3.org/2000/svg" width="100" viewBox="0 0 300 300">
        <path id="p" transform="rotate(30)" d="M500000.123456 1 l0.000001 2"/></svg>"#;
    let scene = read_svg(text).unwrap().scene.unwrap();
    let [shape] = scene.shapes() else {
        panic!("{scene:?}")
    };
    assert_eq!(shape.name(), Some("p"));
    assert_eq!(shape.chains()[0].start(), [500_000.123_456, 1.0]);
    assert_eq!(shape.chains()[0].end(), [500_000.123_456 + 0.000_001, 3.0]);
    assert!((shape.transform()[0][0] - 0.75f64.sqrt() / 3.0).abs() < 1e-15);
}

#[test]
fn paths_that_differ_only_beyond_f32_stay_apart() {
    let scene = scene(r#"<path d="M50.0000001 0V9H0Z"/><path d="M50.0000002 0V9H0Z"/>"#);
    let starts = scene
        .shapes()
        .iter()
        .map(|shape| shape.chains()[0].start()[0]);
    assert_eq!(starts.collect::<Vec<_>>(), [50.000_000_1, 50.000_000_2]);
}

#[test]
fn circles_arcs_and_rounded_corners_are_exact() {
    for body in [
        r#"<circle cx="0.1" cy="0.3" r="700.7"/>"#,
        r#"<ellipse cx="0.1" cy="0.3" rx="700.7"/>"#,
        r#"<rect x="-700.6" y="-700.4" width="1401.4" height="1401.4" rx="9999"/>"#,
        r#"<path d="M700.8 0.3a700.7 700.7 0 1 1-700.7-700.7" stroke="red"/>"#,
    ] {
        let scene = scene(body);
        for segment in scene.shapes()[0].chains()[0].segments() {
            let [x, y] = segment.point(0.3);
            assert!(((x - 0.1).hypot(y - 0.3) - 700.7).abs() < 1e-9, "{body}");
        }
    }
}

#[test]
fn a_relative_path_that_returns_to_its_start_gains_no_closing_line() {
    let scene = scene(r#"<path d="M0.1 0.7l0.1 0.1 0.1-0.3-0.2 0.2z"/>"#);
    assert_eq!(scene.shapes()[0].chains()[0].segments().len(), 3);
}

#[test]
fn each_path_is_listed_once_however_it_is_painted() {
    let body = r##"<marker id="m"/><clipPath id="c"><rect width="9" height="9"/></clipPath>
        <path d="M0 0H9V9" stroke="red" paint-order="stroke markers fill" marker-mid="url(#m)"/>
        <path d="M0 0H9M0 5H9" fill="none" clip-path="url(#c)"/>
        <path d="M0 0H9V9" visibility="hidden"/>"##;
    assert_eq!(
        read_svg(&document(body))
            .unwrap()
            .all_curves()
            .unwrap()
            .len(),
        3
    );
}

#[test]
fn paint_order_puts_the_stroke_below_the_fill() {
    let body = r#"<rect x="20" y="20" width="60" height="60" fill="lime" stroke="red" stroke-width="10" paint-order="stroke"/>"#;
    for (backend, image) in pictures(body) {
        assert_eq!(
            [17, 22].map(|x| image[(x, 50)].0),
            [[255, 0, 0, 255], [0, 255, 0, 255]],
            "{backend}"
        );
    }
}

#[test]
fn an_arc_has_markers_only_at_its_ends() {
    let body = r##"<marker id="m" markerWidth="10" markerHeight="10" refX="5" refY="5" markerUnits="userSpaceOnUse">
        <rect width="10" height="10" fill="red"/></marker>
        <path d="M10 60A40 40 0 0 1 90 60V90" fill="none" marker-mid="url(#m)"/>"##;
    assert_draws(body, &[([50, 20], CLEAR), ([90, 60], RED)]);
}

#[test]
fn a_non_scaling_stroke_keeps_its_width_in_pixels() {
    let body = r#"<g transform="scale(4 8)" fill="none" stroke="black" stroke-width="2">
        <path d="M5 5H20" stroke-linecap="round" vector-effect="non-scaling-stroke"/></g>"#;
    assert_draws(
        body,
        &[([50, 39], BLACK), ([50, 38], CLEAR), ([82, 40], CLEAR)],
    );
}

#[test]
fn a_handle_that_all_but_touches_its_end_makes_no_ear() {
    let stroke =
        |data| format!(r#"<path d="{data}" fill="none" stroke="black" stroke-width="10"/>"#);
    let straight = pictures(&stroke("M10 80C10 80 80 10 80 10"));
    let nearly = pictures(&stroke("M10 80C10.0001 80 80 10 80.0001 10"));
    for ((backend, straight), (_, nearly)) in straight.iter().zip(&nearly) {
        assert!((ink(straight) - ink(nearly)).abs() < 1.0, "{backend}");
    }
}

#[test]
fn references_that_lead_back_are_cut() {
    let body = r##"<mask id="a" mask="url(#b)"><rect width="50" height="100" fill="white"/></mask>
        <mask id="b" mask="url(#a)"><rect width="100" height="50" fill="white"/></mask>
        <pattern id="p" width="1" height="1"><rect width="100" height="100" fill="url(#p) red"/></pattern>
        <g id="g" mask="url(#a)"><rect width="100" height="100" fill="url(#p)"/><use href="#g"/></g>"##;
    assert_draws(
        body,
        &[([25, 25], RED), ([75, 25], CLEAR), ([25, 75], CLEAR)],
    );
}

#[test]
fn text_is_drawn_or_named_in_a_warning() {
    for family in [
        "serif",
        "sans-serif",
        "monospace",
        "cursive",
        "No Such Font",
    ] {
        let body = format!(r#"<text y="60" font-size="60" font-family="{family}">Hi</text>"#);
        if warnings(&body).contains("no font is installed") {
            assert!(scene(&body).shapes().is_empty());
        } else {
            assert!(ink(&pictures(&body)[1].1) > 100.0, "{family}");
        }
    }
}

#[test]
fn what_is_not_drawn_is_named() {
    let square = |attribute: &str| format!(r#"<rect width="9" height="9" {attribute}/>"#);
    let filtered = |primitive: &str| {
        format!(r#"<filter id="x">{primitive}</filter>"#) + &square(r##"filter="url(#x)""##)
    };
    for (body, name) in [
        (filtered(""), "filter"),
        (filtered("<feTurbulence/>"), "feTurbulence"),
        (
            filtered(r#"<feOffset in="BackgroundImage"/>"#),
            "BackgroundImage",
        ),
        (
            filtered(&r#"<feGaussianBlur stdDeviation="1"/>"#.repeat(99)),
            "blurs",
        ),
        (
            square(r#"style="offset-path:path('M0 0H9')""#),
            "offset-path",
        ),
        (
            square(r#"style="transform:rotateX(9deg) wobble(1)""#),
            "transform",
        ),
        (square(r#"style="fill:rgb(0, 50%, 0)""#), "fill"),
        (square(r#"vector-effect="fixed-position""#), "vector-effect"),
        ("<style>@import 'other.css';</style>".to_owned(), "@import"),
        (
            r#"<image width="9" height="9" href="photo.png"/>"#.to_owned(),
            "image",
        ),
        (
            r#"<image width="9" height="9" href="data:image/png;base64,AAAA"/>"#.to_owned(),
            "image",
        ),
        (r##"<use href="other.svg#x"/>"##.to_owned(), "other files"),
        (
            r#"<text><tspan filter="blur(1px)">a</tspan></text>"#.to_owned(),
            "part of a text",
        ),
        ("<foreignObject/>".to_owned(), "foreignObject"),
        ("\n\n<path d=\"M0 0H9V9L NaN 3\"/>".to_owned(), "line 3"),
    ] {
        assert!(
            warnings(&body).contains(name),
            "{body}: {}",
            warnings(&body)
        );
    }
    assert_eq!(warnings(&square(r#"filter="none" mask="none""#)), "");
}

#[test]
fn an_image_that_names_a_file_is_not_loaded() {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data/koi.svg");
    let body = format!(r#"<image width="99" height="99" href="{sample}"/>"#);
    assert!(scene(&body).shapes().is_empty());
}

#[test]
fn errors_name_the_line() {
    for (text, line, cause) in [
        (document("\n<g>\n</rect>"), 3, "malformed XML"),
        ("<svg>\n<g>\n<g>".to_owned(), 3, "malformed XML"),
        ("\n<html/>".to_owned(), 2, "expected <svg>"),
        (document("\n<path d=\"M0 0 1e39 1\"/>"), 2, "coordinate"),
        (document("\n\n<circle r=\"1e300\"/>"), 3, "radius"),
        (
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"0\"/>".to_owned(),
            1,
            "width",
        ),
    ] {
        let error = read_svg(&text).unwrap_err();
        assert_eq!(error.place(), Some(&Place::Line(line)), "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_document_that_would_grow_without_bound_is_refused() {
    let levels = |level: &dyn Fn(u32, u32) -> String, count| {
        let start =
            r##"<path d="M0 0H9V9" marker-mid="url(#n0)" clip-path="url(#n0)" mask="url(#n0)"/>"##;
        document(&((0..count).map(|i| level(i, i + 1)).collect::<String>() + start))
    };
    let doubling =
        |id, next| format!(r##"<g id="n{id}"><use href="#n{next}"/><use href="#n{next}"/></g>"##);
    let markers = |id, next| {
        let corners = " 10 20 30 40".repeat(20);
        format!(
            r##"<marker id="n{id}"><path d="M0 0{corners}" marker-mid="url(#n{next})"/></marker>"##
        )
    };
    let styled_markers = |id, next| {
        let corners = " 10 20 30 40".repeat(20);
        format!(
            r##"<style>.c{id} {{ marker: url(#n{next}) }}</style>
                <marker id="n{id}"><path class="c{id}" d="M0 0{corners}"/></marker>"##
        )
    };
    let clips = |id, next| format!(r##"<clipPath id="n{id}" clip-path="url(#n{next})"/>"##);
    let masks = |id, next| {
        let masked = format!(r##"<rect width="9" height="9" mask="url(#n{next})"/>"##);
        format!(r#"<mask id="n{id}">{masked}{masked}</mask>"#)
    };
    let entity = format!(r#"<!DOCTYPE svg [<!ENTITY a "{}">]>"#, "x".repeat(50_000));
    for text in [
        document(&("<g>".repeat(50_000) + &"</g>".repeat(50_000))),
        levels(&doubling, 40),
        levels(&markers, 8),
        levels(&styled_markers, 8),
        levels(&clips, 5000),
        levels(&masks, 30),
        entity + &document(&format!("<desc>{}</desc>", "&a;".repeat(50_000))),
    ] {
        let error = read_svg(&text).unwrap_err();
        assert!(
            matches!(error.kind(), Error::LimitExceeded { .. }),
            "{error}"
        );
    }
    assert_eq!(
        scene(&("<g>".repeat(250) + "<circle r='1'/>" + &"</g>".repeat(250)))
            .shapes()
            .len(),
        1
    );
}
