//! No STEP file makes the reader or the mesher panic or hang, and a solid that gives no warning is closed.
//!
//! Random bytes seldom get past the parser, so the input is a list of edits to the words of a sample.

#![no_main]

use std::collections::HashMap;

use casteljau::formats::{InputFormat, read_from};
use casteljau::{Backend, Options};

const SAMPLE: &str = include_str!("../../examples/data/shapes.step");
const NUMBERS: [&str; 12] = [
    "0.",
    "1.",
    "-1.",
    "2.",
    "0.5",
    "3.",
    "1.0000001",
    "-3.",
    "1.E-9",
    "1.E9",
    "1.E300",
    "7",
];

libfuzzer_sys::fuzz_target!(|edits: Vec<(u16, u16)>| {
    let mut words: Vec<&str> = SAMPLE.split_inclusive([',', '(', ')', '=', ';']).collect();
    let kind = |word: &str| {
        word.trim_start()
            .chars()
            .next()
            .map(|c| if c.is_ascii_digit() { '-' } else { c })
    };
    let mut numbers = HashMap::new();
    for (place, choice) in edits.into_iter().take(8) {
        let (place, choice) = (usize::from(place) % words.len(), usize::from(choice));
        let (word, end) = (words[place], words[place].chars().last().unwrap_or(','));
        let alike = Vec::from_iter(
            words
                .iter()
                .filter(|own| kind(own) == kind(word) && own.ends_with(end)),
        );
        match (kind(word), alike.get(choice % alike.len().max(1))) {
            (Some('-'), _) if choice % 3 > 0 => drop(numbers.insert(
                place,
                format!("{}{end}", NUMBERS[choice / 3 % NUMBERS.len()]),
            )),
            (_, Some(other)) => words[place] = other,
            _ => {}
        }
    }
    let text: String = (words.iter().enumerate())
        .map(|(place, word)| numbers.get(&place).map_or(*word, String::as_str))
        .collect();
    let Ok(model) = read_from(text.as_bytes(), Some(InputFormat::Step)) else {
        return;
    };
    for body in &model.bodies {
        let size = body.bounds().map_or(0.0, |bounds| {
            bounds.size().into_iter().fold(0.0, f64::hypot)
        });
        let Ok(meshes) =
            Backend::Cpu.mesh_bodies(std::slice::from_ref(body), &Options::model(size / 100.0))
        else {
            continue;
        };
        let mesh = &meshes[0];
        assert!(
            mesh.positions
                .iter()
                .chain(&mesh.normals)
                .flatten()
                .all(|value| value.is_finite())
        );
        let mut sides = HashMap::new();
        for [a, b, c] in mesh
            .triangles
            .iter()
            .map(|corners| corners.map(|i| mesh.positions[i as usize].map(|x| (x + 0.0).to_bits())))
        {
            for (from, to) in [(a, b), (b, c), (c, a)] {
                *sides.entry((from.min(to), from.max(to))).or_insert(0) += 1;
            }
        }
        let is_closed = sides.values().all(|count| count % 2 == 0);
        assert!(
            is_closed || !model.warnings.is_empty() || !body.solid().open_edges().is_empty(),
            "{text}"
        );
    }
});
