//! The `casteljau` program, run as a user runs it.

mod export;
mod files;
mod measure;
mod shapes;
mod solids;
mod tessellate;
mod verify;

use std::io::Write;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

const CUBIC: &str = r#"{"curves": [{"points": [[1, 1], [2, 7], [8, 6], [12, 2]]}]}"#;

/// The program with these arguments, in the folder of the samples.
fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_casteljau"));
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data"));
    command.args(arguments.split_whitespace());
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

fn run(command: &mut Command, input: &str) -> Output {
    let mut child = command.spawn().unwrap();
    // The program need not read its input before it refuses its arguments.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child.wait_with_output().unwrap()
}

fn stderr(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

#[track_caller]
fn succeed(arguments: &str, input: &str) -> Output {
    let output = run(&mut command(arguments), input);
    assert!(output.status.success(), "{arguments}: {}", stderr(&output));
    output
}

#[track_caller]
fn json(arguments: &str, input: &str) -> Value {
    serde_json::from_slice(&succeed(arguments, input).stdout).unwrap()
}

/// Asserts the exit code, the message, and that nothing went to standard output.
#[track_caller]
fn assert_failed(output: &Output, code: i32, expected: &str) {
    let message = stderr(output);
    assert!(message.contains(expected), "`{message}` lacks `{expected}`");
    assert_eq!(
        (output.status.code(), output.stdout.len()),
        (Some(code), 0),
        "{message}"
    );
}

#[track_caller]
fn assert_fails(arguments: &str, input: &str, code: i32, expected: &str) {
    assert_failed(&run(&mut command(arguments), input), code, expected);
}

#[track_caller]
fn typed<T: serde::de::DeserializeOwned>(value: &Value) -> T {
    T::deserialize(value).unwrap_or_else(|error| panic!("{error} in {value}"))
}

#[track_caller]
fn assert_close(found: &Value, expected: &[f64]) {
    let found: Vec<f64> = found
        .as_f64()
        .map_or_else(|| typed(found), |number| vec![number]);
    let close = found
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() < 1e-9);
    assert!(
        close && found.len() == expected.len(),
        "{found:?} is not {expected:?}"
    );
}

#[test]
fn wrong_usage_exits_with_2() {
    for (arguments, expected) in [
        ("", "Usage"),
        ("tessellate", "<INPUT>"),
        (
            "tessellate - --backend metal",
            "possible values: auto, gpu, cpu, reference",
        ),
        ("tessellate - --eye 1,2", "expected 3 numbers"),
        ("tessellate - --eye 1,2,nan", "not a finite number"),
        ("tessellate - --fov 30", "--eye"),
        (
            "tessellate - --uniform 4 --tolerance 1",
            "cannot be used with",
        ),
        ("tessellate - -o out.dxf", "cannot write `.dxf` files"),
        ("inspect - --nearest 1", "expected 2 to 4 numbers"),
    ] {
        assert_fails(arguments, CUBIC, 2, expected);
    }
}

#[test]
fn adapters_are_listed_one_a_line() {
    let listing = String::from_utf8(succeed("adapters", "").stdout).unwrap();
    assert!(!listing.is_empty() && listing.lines().all(|line| line.split('\t').count() == 4));
}

#[test]
fn without_an_adapter_gpu_fails_and_auto_works() {
    let without = |arguments| {
        run(
            command(arguments).env("WGPU_ADAPTER_NAME", "no such name"),
            CUBIC,
        )
    };
    assert_failed(&without("adapters"), 1, "no usable GPU adapter");
    assert_failed(
        &without("tessellate - --backend gpu"),
        1,
        "no usable GPU adapter",
    );
    assert_eq!(
        without("tessellate -").stdout,
        succeed("tessellate - --backend cpu", CUBIC).stdout
    );
}

#[test]
#[cfg(feature = "_inexact")]
fn an_unknown_arithmetic_is_an_error() {
    let mut command = command("tessellate - --backend gpu");
    let output = run(command.env("CASTELJAU_ARITHMETIC", "exact"), CUBIC);
    assert_failed(&output, 1, "must be high, low or unset");
}
