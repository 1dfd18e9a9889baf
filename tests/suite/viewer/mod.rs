//! Drives the viewer's real window under Xvfb, and checks what it shows.

mod desktop;

use std::process::Command;

use casteljau::curve::Bezier;
use casteljau::formats;
use casteljau::render::image::{self, RgbImage};

use self::desktop::{Desktop, SIZE, VIEWER};

const CURVE: [u8; 3] = [31, 95, 191];
const HANDLE: [u8; 3] = [30, 34, 44];
const VERTEX: [u8; 3] = [226, 60, 50];
const MIDDLE: [f64; 2] = [SIZE[0] as f64 / 2.0, SIZE[1] as f64 / 2.0];

/// The centres of the pixels of one colour.
fn painted(picture: &RgbImage, color: [u8; 3]) -> Vec<[f64; 2]> {
    let matching = picture
        .enumerate_pixels()
        .filter(|(_, _, pixel)| pixel.0 == color);
    matching
        .map(|(x, y, _)| [x, y].map(|v| f64::from(v) + 0.5))
        .collect()
}

fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// The centres of the solid dots of one colour, from left to right.
fn dots(picture: &RgbImage, color: [u8; 3]) -> Vec<[f64; 2]> {
    let pixels = painted(picture, color);
    let around = |centre, radius| {
        pixels
            .iter()
            .filter(move |&&pixel| distance(pixel, centre) < radius)
    };
    let mut found: Vec<[f64; 2]> = Vec::new();
    for &pixel in pixels
        .iter()
        .filter(|&&pixel| around(pixel, 1.5).count() == 9)
    {
        if found.iter().all(|&dot| distance(dot, pixel) > 8.0) {
            let mean = |axis: usize| {
                around(pixel, 7.0).map(|p| p[axis]).sum::<f64>() / around(pixel, 7.0).count() as f64
            };
            found.push([mean(0), mean(1)]);
        }
    }
    found.sort_by(|a, b| a[0].total_cmp(&b[0]));
    found
}

/// Whether the curve on screen is that of these control points, all of it and no more.
fn shows_curve(picture: &RgbImage, points: &[[f64; 2]]) -> bool {
    let (curve, pixels) = (Bezier::new(points).unwrap(), painted(picture, CURVE));
    let is_drawn = |t: f64| {
        pixels
            .iter()
            .any(|&pixel| distance(pixel, curve.point(t)) < 3.0)
    };
    (2..19).all(|i| is_drawn(f64::from(i) / 20.0))
        && pixels
            .iter()
            .all(|pixel| curve.nearest(pixel).unwrap().distance < 2.0)
}

#[test]
fn dragging_a_point_moves_the_curve_and_what_is_saved() {
    let mut desktop = Desktop::open(
        "arch.json",
        r#"{"curves": [{"points": [[0, 0], [1, 2], [2, 0]]}]}"#,
    );
    desktop.run("key c");
    let picture = desktop.wait_for("the arch", |picture| {
        let handles = dots(picture, HANDLE);
        handles.len() == 3 && shows_curve(picture, &handles)
    });
    let [start, top, end] = dots(&picture, HANDLE)[..] else {
        unreachable!()
    };

    desktop.drag(top, [150.0, 200.0]);
    let moved = [start, [top[0] + 150.0, top[1] + 200.0], end];
    desktop.wait_for("the dragged arch", |picture| shows_curve(picture, &moved));
    desktop.run("key j i e");
    desktop.wait_for("four handles", |picture| {
        dots(picture, HANDLE).len() == 4 && shows_curve(picture, &moved)
    });
    desktop.run("key s j v");
    let fine = desktop.wait_for("vertices", |picture| painted(picture, VERTEX).len() > 50);
    desktop.run("key plus plus plus plus");
    desktop.wait_for("fewer vertices", |picture| {
        2 * painted(picture, VERTEX).len() < painted(&fine, VERTEX).len()
    });

    let folder = desktop.quit();
    let saved = |name| {
        formats::read(folder.path().join(name)).unwrap().curves[0]
            .to_2d()
            .unwrap()
    };
    let unit = (end[0] - start[0]) / 2.0;
    let point = saved("arch-1.json").segments()[0].points().nth(1).unwrap();
    assert!(
        distance(point, [1.0 + 150.0 / unit, 2.0 - 200.0 / unit]) < 1.0 / unit,
        "{point:?}"
    );
    assert_eq!(
        Vec::from_iter(saved("arch-2.json").segments().iter().map(Bezier::degree)),
        [3, 3]
    );
    assert!(shows_curve(
        &image::open(folder.path().join("arch-1.png"))
            .unwrap()
            .into_rgb8(),
        &moved
    ));
}

#[test]
fn over_a_million_times_closer_the_curve_is_still_on_its_tangent() {
    // The parabola y = x², and two points that put (0.3, 0.09) in the middle of the window.
    let parabola = r#"{"curves": [{"points": [[-0.7, 0.49], [0.2, -0.77], [1.1, 1.21]]},
        {"points": [[-1.7, -1.91]]}, {"points": [[2.3, 2.09]]}]}"#;
    let mut desktop = Desktop::open("parabola.json", parabola);
    desktop.run("key k f p Escape mousemove 550 360 click --repeat 62 --delay 5 4");
    let tangent = [-1.0, 1.0].map(|side| [MIDDLE[0] + side * 550.0, MIDDLE[1] - side * 330.0]);
    desktop.wait_for("the tangent", |picture| shows_curve(picture, &tangent));
    desktop.drag([900.0, 600.0], [0.0, -20.0]);
    desktop.wait_for("the panned tangent", |picture| {
        shows_curve(picture, &tangent.map(|[x, y]| [x, y - 20.0]))
    });
    desktop.quit();
}

#[test]
fn an_svg_shape_is_repainted_as_it_is_dragged_and_after_resizing_and_hiding() {
    let triangle = r##"<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100">
        <path transform="matrix(0 2 2 0 0 0)" d="M0 0 L0 50 L50 0 Z" fill="#0f0"/></svg>"##;
    let area_is = |area: f64| {
        move |picture: &RgbImage| {
            (painted(picture, [0, 255, 0]).len() as f64 / area - 1.0).abs() < 0.03
        }
    };
    let mut desktop = Desktop::open("triangle.svg", triangle);
    desktop.run("key k f p");
    // The page fills 80% of the height.
    let side = 576.0;
    let corner = [MIDDLE[0] + side / 2.0, MIDDLE[1] - side / 2.0];
    desktop.wait_for("the triangle", |picture| {
        area_is(side * side / 2.0)(picture) && picture[(830, 76)].0 == [0, 255, 0]
    });
    desktop.drag(corner, [-side / 2.0, 0.0]);
    desktop.wait_for("half the triangle", area_is(side * side / 4.0));

    desktop.run("windowsize --sync WINDOW 1 1 windowunmap --sync WINDOW");
    desktop.wait_for("no window", |picture| {
        painted(picture, [0, 255, 0]).is_empty()
    });
    desktop.run("windowsize WINDOW 900 700 windowmap --sync WINDOW windowfocus --sync WINDOW");
    desktop.wait_for("the smaller window", |picture| {
        area_is(side * side / 4.0)(picture) && picture[(950, 300)].0 == [0; 3]
    });
    desktop.quit();
}

#[test]
fn a_surface_turns_when_it_is_dragged() {
    let square = r#"{"patches": [{"points": [[[0, 0, 0], [1, 0, 0]], [[0, 1, 0], [1, 1, 0]]]}]}"#;
    let is_shaded = |picture: &RgbImage, x, y| picture[(x, y)].0 != [255; 3];
    let mut desktop = Desktop::open("square.json", square);
    desktop.run("key k f");
    desktop.wait_for("the square aslant", |picture| {
        is_shaded(picture, 400, 360) && !is_shaded(picture, 1000, 360)
    });
    assert!(!is_shaded(
        &desktop.wait_for("stillness", |_| true),
        550,
        150
    ));
    desktop.drag([900.0, 100.0], [0.0, 300.0]);
    desktop.wait_for("the square from above", |picture| {
        is_shaded(picture, 550, 150) && !is_shaded(picture, 1000, 360)
    });
    desktop.quit();
}

#[test]
fn a_zoom_closes_in_on_a_trimmed_face_and_does_not_pass_through_it() {
    let dome = include_str!("../../../examples/data/trimmed.obj");
    let is_shaded = |picture: &RgbImage, x, y| picture[(x, y)].0 != [255; 3];
    let mut desktop = Desktop::open("dome.obj", dome);
    desktop.run("key k f");
    desktop.wait_for("the dome", |picture| {
        is_shaded(picture, 550, 370) && !is_shaded(picture, 50, 50)
    });
    desktop.run("mousemove 550 370 click --repeat 14 --delay 5 4");
    desktop.wait_for("nothing but the dome", |picture| {
        is_shaded(picture, 50, 50) && is_shaded(picture, 1050, 600)
    });
    desktop.quit();
}

#[test]
fn no_display_and_a_bad_file_are_said_plainly() {
    let run = |arguments: &[&str]| {
        let mut viewer = Command::new(&*VIEWER);
        let viewer = viewer
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .env_remove("WAYLAND_SOCKET");
        let output = viewer.args(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(run(&[]).starts_with("viewer: there is no display"));
    assert!(run(&["missing.bez"]).starts_with("viewer: missing.bez: "));
}
