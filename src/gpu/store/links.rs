//! The records of `shaders/paths/tables.wgsl`, which tell how curves form chains.

use crate::batch::Descriptor;

pub(crate) const SEAM_SHARE: f32 = 1.0 / (1 << 22) as f32;
pub(crate) const PACKING_NOISE: f32 = 4e-7;

pub(crate) const LINK_GENERAL: u32 = 1 << 27;
pub(crate) const LINK_SKIPPED: u32 = 1 << 28;
pub(crate) const LINK_FIRST: u32 = 1 << 29;
pub(crate) const LINK_LAST: u32 = 1 << 30;
pub(crate) const LINK_RING: u32 = 1 << 31;

/// It names other curves by distance, so a path's records can be moved or sliced out as they are.
pub(crate) type Record = [u32; 3];

/// That of a slot with no curve.
pub(super) const UNLINKED: Record = [LINK_SKIPPED, 0, 0];

/// The records of some whole chains.
pub(super) fn records(curves: &[Descriptor], words: &[f32]) -> Vec<Record> {
    let mut records = Vec::with_capacity(curves.len());
    let mut drawn = Vec::new();
    for chain in curves.split_inclusive(|curve| curve.has(Descriptor::ENDS_CHAIN)) {
        let (start, len) = (records.len(), chain.len() as u32);
        records.extend((0..len).map(|before| [LINK_SKIPPED, before, len - 1 - before]));
        let records = &mut records[start..];

        drawn.clear();
        drawn.extend((0..chain.len()).filter(|&curve| has_length(chain[curve], words)));
        if let (Some(&first), Some(&last)) = (drawn.first(), drawn.last()) {
            let ring = u32::from(chain[0].has(Descriptor::CLOSED)) * LINK_RING;
            records[first][0] = ring | LINK_FIRST | (last - first) as u32;
            for pair in drawn.windows(2) {
                records[pair[1]][0] = ring | (pair[1] - pair[0]) as u32;
            }
            records[last][0] |= LINK_LAST;
        } else {
            records[0][0] = LINK_FIRST | LINK_LAST;
        }
        if !chain.iter().all(|&curve| is_simple(curve)) {
            (records.iter_mut()).for_each(|[link, ..]| *link |= LINK_GENERAL);
        }
    }
    records
}

/// Whether a packed 2D curve is more than a point, or than the rounding that a closing line mends.
pub(super) fn has_length(curve: Descriptor, words: &[f32]) -> bool {
    let [x, y, ..] = curve.stored(words, 0);
    let is_closing =
        curve.shape & Descriptor::CHAIN_MASK == Descriptor::CLOSED | Descriptor::ENDS_CHAIN;
    let share = match curve.degree() {
        1 if is_closing => SEAM_SHARE,
        _ if curve.has(Descriptor::RATIONAL) => PACKING_NOISE,
        _ => 0.0,
    };
    let noise = share * x.abs().max(y.abs());
    (1..=curve.degree()).any(|index| {
        let [other_x, other_y, _, weight] = curve.stored(words, index);
        let weight = if curve.is_end(index) { 1.0 } else { weight };
        (other_x - weight * x)
            .abs()
            .max((other_y - weight * y).abs())
            > noise * weight.abs()
    })
}

/// Whether a stroke's direct route takes such a curve.
pub(super) fn is_simple(curve: Descriptor) -> bool {
    curve.degree() <= 3 && !curve.has(Descriptor::SPATIAL)
}
