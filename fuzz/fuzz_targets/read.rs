//! No input makes a reader panic, and whatever is read can be saved and read again.

#![no_main]

use casteljau::formats::{EndPoints, InputFormat, read_from};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let formats = [
        InputFormat::Json,
        InputFormat::Bez,
        InputFormat::Bpt,
        InputFormat::Obj,
    ];
    for format in formats.map(Some).into_iter().chain([None]) {
        let Ok(model) = read_from(bytes, format) else {
            continue;
        };
        // No format that is written holds a trimmed surface.
        if !model.bodies.is_empty() {
            continue;
        }
        let mut saved = Vec::new();
        model
            .write_json(&mut saved)
            .expect("curves and patches can be saved as JSON");
        let again = read_from(&saved[..], None).expect("saved JSON is valid");
        assert_eq!(again.curves.len(), model.curves.len());
        assert_eq!(again.patches.len(), model.patches.len());

        if format == Some(InputFormat::Bez) {
            saved.clear();
            model
                .write_bez(EndPoints::Shared, &mut saved)
                .expect("it came from `.bez`");
            let again = read_from(&saved[..], None).expect("saved `.bez` is valid");
            assert_eq!(again.curves, model.curves);
        }
    }
});
