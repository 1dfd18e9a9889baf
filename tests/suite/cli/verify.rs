//! `casteljau adapters --verify`. The program's own unit tests show that each measure can fail.

use super::{assert_failed, command, run, succeed};

#[test]
fn every_stage_of_every_adapter_is_within_one_tolerance() {
    let [plain, verified] = ["adapters", "adapters --verify"]
        .map(|arguments| String::from_utf8(succeed(arguments, "").stdout).unwrap());
    let (stages, adapters): (Vec<_>, Vec<_>) = verified.lines().partition(|l| l.starts_with('\t'));
    assert!(plain.lines().eq(adapters.iter().copied()));
    assert_eq!(stages.len(), 12 * adapters.len());
    for line in stages {
        let ["", stage, error, "ok"] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}");
        };
        // A stage that cuts adaptively uses a fair share of its tolerance.
        let is_exact = ["uniform steps", "evaluation"].contains(&stage);
        let expected = if is_exact { 0.0..=0.1 } else { 0.3..=1.0 };
        assert!(expected.contains(&error.parse::<f64>().unwrap()), "{line}");
    }
}

#[test]
#[cfg(feature = "_inexact")]
fn a_failure_is_listed_under_its_adapter_and_exits_with_1() {
    let mut command = command("adapters --verify");
    let output = run(command.env("CASTELJAU_ARITHMETIC", "exact"), "");
    let listing = String::from_utf8_lossy(&output.stdout);
    assert!(
        listing
            .lines()
            .nth(1)
            .unwrap()
            .starts_with("\tdevice\t-\tFAILED: ")
    );
    assert!(super::stderr(&output).contains("of the checks failed"));
    assert_eq!(output.status.code(), Some(1));
}

#[test]
fn having_no_adapter_to_verify_is_a_failure() {
    let mut command = command("adapters --verify");
    let output = run(command.env("WGPU_ADAPTER_NAME", "no such name"), "");
    assert_failed(&output, 1, "no usable GPU adapter");
}
