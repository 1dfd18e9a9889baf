//! `casteljau render`.

use std::io::Write;
use std::process::{Command, Output, Stdio};

use casteljau::render::image::{self, RgbaImage};

use super::{assert_pixel, ink};

const FLAG: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20">
    <rect width="10" height="20" fill="red"/></svg>"#;
const ARCH: &str = r#"{"curves": [{"points": [[0, 0], [1, 2], [2, 0]]}]}"#;

/// Renders standard input to standard output, on a machine with no adapter.
fn run(options: &str, input: &str) -> Output {
    let mut child = Command::new(env!("CARGO_BIN_EXE_casteljau"))
        .args(["render", "-", "-o", "-"])
        .args(options.split_whitespace())
        .env("WGPU_ADAPTER_NAME", "no such name")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // The program need not read its input before it refuses its arguments.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child.wait_with_output().unwrap()
}

fn picture(options: &str, input: &str) -> RgbaImage {
    let output = run(options, input);
    assert!(
        output.status.success(),
        "{options}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    image::load_from_memory(&output.stdout)
        .unwrap()
        .into_rgba8()
}

#[test]
fn size_options_keep_the_aspect_ratio() {
    for (options, size, painted) in [
        ("", (40, 20), 200.0),
        ("--width 80", (80, 40), 800.0),
        ("--height 40", (80, 40), 800.0),
        ("--zoom 2", (80, 40), 800.0),
        ("--width 80 --height 80", (80, 80), 800.0),
        ("--width 40 --zoom 2", (40, 20), 0.0),
        ("--view -5,0,10,10 --width 30", (30, 30), 450.0),
        ("--view 9.99999,5,0.00002,0.00001", (40, 20), 400.0),
    ] {
        let image = picture(options, FLAG);
        assert_eq!(
            (image.dimensions(), ink(&image)),
            (size, painted),
            "{options}"
        );
    }
}

#[test]
fn the_background_is_any_css_colour() {
    let image = picture("--background rgba(0,0,255,0.5)", FLAG);
    assert_pixel("auto", &image, [30, 10], [0, 0, 255, 128]);
}

#[test]
fn plane_curves_are_seen_face_on_even_if_saved_in_3d() {
    let options = "--view 0,0,2,2 --width 40 --color lime --line-width 4";
    let upright = r#"{"curves": [{"points": [[0, 7, 0], [1, 7, 2], [2, 7, 0]]}]}"#;
    for input in [ARCH, upright] {
        let image = picture(options, input);
        assert_pixel("auto", &image, [20, 20], [0, 255, 0, 255]);
        assert_pixel("auto", &image, [1, 38], [0, 255, 0, 255]);
        assert_pixel("auto", &image, [20, 5], [255; 4]);
    }
}

#[test]
fn curves_in_space_are_framed_and_follow_the_eye() {
    let twisted = r#"{"curves": [{"points": [[0, 0, 0], [1, 2, 0], [2, 0, 1], [3, 1, 3]]}]}"#;
    let seen = |eye: &str| {
        ink(&picture(
            &format!("--width 64 --background none {eye}"),
            twisted,
        ))
    };
    assert!(seen("") > 50.0);
    assert!(seen("--eye -6,-6,2") > 2.0 * seen("--eye -30,-30,2"));
}

#[test]
fn a_warning_is_a_failure_only_under_strict() {
    let shadowed = FLAG.replace("fill=", r#"style="text-shadow:1px 1px" fill="#);
    for (options, code) in [("", 0), ("--strict", 1)] {
        let output = run(options, &shadowed);
        assert_eq!(
            (output.status.code(), output.stdout.is_empty()),
            (Some(code), code == 1)
        );
        assert!(String::from_utf8_lossy(&output.stderr).contains("text-shadow"));
    }
    assert!(run("--strict", FLAG).stderr.is_empty());
}

#[test]
fn bad_options_are_named_and_write_nothing() {
    for (options, code, cause) in [
        ("--view 0,0,0,1", 2, "above zero"),
        ("--zoom -1", 2, "above zero"),
        ("--background mud", 2, "CSS colour"),
        ("--tolerance -1", 1, "tolerance"),
        ("--zoom 1e9", 1, "limit"),
        ("--backend gpu", 1, "adapter"),
    ] {
        let output = run(options, FLAG);
        assert_eq!(
            (output.status.code(), &output.stdout[..]),
            (Some(code), &[][..]),
            "{options}"
        );
        assert!(
            String::from_utf8_lossy(&output.stderr).contains(cause),
            "{options}"
        );
    }
}
