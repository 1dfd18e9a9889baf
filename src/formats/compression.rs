//! Files that gzip has compressed, as SVGZ is.

use crate::{Error, Result};

const GZIP_MAGIC: &[u8] = b"\x1F\x8B";

/// What `bytes` hold if they are compressed, and otherwise themselves.
pub(super) fn unzipped(bytes: Vec<u8>) -> Result<Vec<u8>> {
    match bytes.starts_with(GZIP_MAGIC) {
        true => inflate(&bytes),
        false => Ok(bytes),
    }
}

#[cfg(feature = "svg")]
fn inflate(bytes: &[u8]) -> Result<Vec<u8>> {
    use std::io::Read;

    use super::limits::MAX_INFLATED_BYTES;
    use super::malformed;

    let decoder = || flate2::bufread::MultiGzDecoder::new(bytes).take(MAX_INFLATED_BYTES + 1);
    // A first pass keeps nothing, so that refusing takes no memory.
    let size = std::io::copy(&mut decoder(), &mut std::io::sink())
        .map_err(|error| malformed(format!("the gzip data is damaged: {error}")))?;
    if size > MAX_INFLATED_BYTES {
        return Err(Error::limit(
            "the inflated file size in bytes",
            MAX_INFLATED_BYTES,
        ));
    }
    let mut inflated = Vec::with_capacity(size as usize);
    decoder().read_to_end(&mut inflated)?;
    Ok(inflated)
}

#[cfg(not(feature = "svg"))]
fn inflate(_: &[u8]) -> Result<Vec<u8>> {
    let what = "a compressed file without the `svg` feature".to_owned();
    Err(Error::Unsupported { what })
}
