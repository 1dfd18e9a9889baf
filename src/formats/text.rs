//! Turns a file's bytes into text. Every reader goes through here.

use std::borrow::Cow;

use encoding_rs::{BIG5, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::malformed;
use crate::{Place, Result};

/// Decoded text whose lines end in `\n`.
pub(super) struct Text<'a> {
    pub(super) content: Cow<'a, str>,
    /// What bytes in an undeclared code page were taken for.
    pub(super) guess: Option<&'static Encoding>,
}

/// Believes, in this order: a byte-order mark, the zero bytes of UTF-16, valid UTF-8 and an XML
/// declaration. Editors change a file's encoding without updating the declaration.
pub(super) fn decode(bytes: &[u8]) -> Result<Text<'_>> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(malformed("the file is UTF-32; save it as UTF-8 or UTF-16"));
    }
    let (marked, bytes) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (Some(encoding), &bytes[length..]),
        None => (unmarked_utf16(bytes), bytes),
    };
    let mut guess = None;
    let content = if let Some(utf16) = marked.filter(|&encoding| encoding != UTF_8) {
        utf16.decode_without_bom_handling(bytes).0
    } else if let Ok(utf8) = str::from_utf8(bytes) {
        Cow::Borrowed(utf8)
    } else if let Some(declared) = declared_code_page(bytes) {
        declared.decode_without_bom_handling(bytes).0
    } else {
        guess = Some(WINDOWS_1252);
        Cow::Owned(with_stray_bytes(bytes))
    };
    let content = tidy(content);
    if let Some(offset) = content.find('\0') {
        let line = content[..offset].matches('\n').count() + 1;
        return Err(malformed("found a zero byte; this is not a text file").at(Place::Line(line)));
    }
    Ok(Text { content, guess })
}

/// Other readings of an undeclared code page. In these, the second byte of a character can be
/// that of `\`, which breaks a JSON string.
pub(super) fn double_byte_readings(bytes: &[u8]) -> impl Iterator<Item = Text<'_>> {
    [SHIFT_JIS, GBK, BIG5].into_iter().filter_map(|encoding| {
        let content = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
        Some(Text {
            content: tidy(content),
            guess: Some(encoding),
        })
    })
}

/// All our formats are mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes.chunks_exact(2).take(256);
    let mostly_zero = |side: usize| {
        let is_ascii = |unit: &&[u8]| unit[side] == 0 && unit[1 - side] != 0;
        2 * units.clone().filter(is_ascii).count() > units.len()
    };
    [UTF_16BE, UTF_16LE]
        .into_iter()
        .enumerate()
        .find_map(|(side, encoding)| mostly_zero(side).then_some(encoding))
}

fn declared_code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    let bytes = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(256)]);
    let (declaration, _) = head.split_once("?>")?;
    let (_, value) = declaration.split_once("encoding")?;
    let label = value.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(label.as_bytes())
        .filter(|encoding| ![UTF_8, UTF_16LE, UTF_16BE].contains(encoding))
}

/// Keeps what is valid UTF-8, since a file may have been edited in two encodings.
fn with_stray_bytes(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// Unifies line ends, and drops a second byte-order mark, the DOS end-of-file mark, and the
/// zeros that pad fixed-width lines.
fn tidy(mut text: Cow<'_, str>) -> Cow<'_, str> {
    let trimmed = text
        .trim_start_matches('\u{FEFF}')
        .trim_end_matches(['\0', '\u{1A}']);
    if trimmed.contains('\r') {
        text = trimmed.replace("\r\n", "\n").replace('\r', "\n").into();
    } else if trimmed.len() < text.len() {
        text = trimmed.to_owned().into();
    }
    if text.contains("\0\n") {
        let lines = text
            .lines()
            .flat_map(|line| [line.trim_end_matches('\0'), "\n"]);
        text = lines.collect::<String>().into();
    }
    text
}

/// An excerpt of a file, made short and harmless enough for a message on a terminal.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 40;
    let shown: String = text.chars().take(LONGEST).collect();
    let ellipsis = if shown.len() < text.len() { "…" } else { "" };
    format!("`{}{ellipsis}`", shown.escape_debug())
}
