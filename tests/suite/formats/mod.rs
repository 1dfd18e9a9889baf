//! Readers and writers, through the library.

mod bez;
mod bpt;
mod foreign;
mod habits;
mod json;
mod limits;
mod obj;
mod properties;
mod step;
mod trims;
mod write;

use casteljau::curve::Chain;
use casteljau::formats::{InputFormat, Model, read_from};

/// A small file of each plain text format, then of JSON and SVG, each with a remark in French.
const SAMPLES: [(InputFormat, &str); 5] = [
    (
        InputFormat::Bez,
        "# aile coupée\n2 0 1\n0.5 0 1\n1.5 -2.25 0.5\n3 0 1\n",
    ),
    (
        InputFormat::Bpt,
        "# aile coupée\n1\n1 1\n0 0 0.5\n1.5 0 0\n0 1 0\n1.5 1 -2.25\n",
    ),
    (
        InputFormat::Obj,
        "# aile coupée\nv 0.5 0 0\nv 1.5 -2.25 0\nv 3 0 1\ncstype bspline\ndeg 2\n\
         curv 0 1.5 1 2 \\\n3\nparm u 0 0 0 1.5 1.5 1.5\nend\n",
    ),
    (
        InputFormat::Json,
        "{\"title\": \"aile coupée\",\n\"curves\": [{\"points\": [[0.5, 0], [1.5, -2.25]]}]}\n",
    ),
    (
        InputFormat::Svg,
        "<?xml version=\"1.0\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"9\" height=\"9\">\n\
         <title>aile coupée</title>\n<path d=\"M1 1\nQ4 8 8 1\"/>\n</svg>\n",
    ),
];

#[track_caller]
fn read(format: InputFormat, text: &str) -> Model {
    match read_from(text.as_bytes(), Some(format)) {
        Ok(model) => model,
        Err(error) => panic!("{error}, reading\n{text}"),
    }
}

/// Asserts that each file is refused with a message that holds the words given beside it.
#[track_caller]
fn assert_refused(format: InputFormat, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let message = read_from(text.as_bytes(), Some(format))
            .expect_err(text)
            .to_string();
        assert!(
            message.contains(expected),
            "`{message}` lacks `{expected}`, reading\n{text}"
        );
    }
}

fn chain(model: &Model, index: usize) -> Chain<3> {
    model.curves[index].to_3d().unwrap()
}

#[track_caller]
fn assert_near(found: [f64; 3], expected: [f64; 3]) {
    let close = found
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() < 1e-13);
    assert!(close, "{found:?} is not {expected:?}");
}
