// How a part's curves form chains. The including stage declares `tables`, which starts with a
// record for each curve: its link, and how many curves of its chain come before it and after it.
// Curves are counted within the part.

const CURVE_WORDS = 3u;

// Joins pass over curves of no length, so each curve has a link to its neighbour. The low bits
// of that tell how far off the curve before is: back, or forward from the first of a ring.
const LINK_DISTANCE_MASK = 0x07ffffffu;
// The chain has a curve that is 3D or above a cubic.
const LINK_GENERAL = 0x08000000u;
const LINK_SKIPPED = 0x10000000u;
const LINK_FIRST = 0x20000000u;
const LINK_LAST = 0x40000000u;
// The chain is closed and has some length.
const LINK_RING = 0x80000000u;

// For a flag in a uniform. No table is empty, but a driver cannot know that, and so lavapipe does
// not compile the shader anew in each dispatch for the branches that this decides.
fn is_set(flag: u32) -> bool {
    return min(flag, arrayLength(&tables)) != 0u;
}

fn link_of(curve: u32) -> u32 {
    return tables[curve * CURVE_WORDS];
}

// The first curve of this curve's chain, and one past its last.
fn chain_of(curve: u32) -> vec2u {
    let record = curve * CURVE_WORDS;
    return vec2(curve - tables[record + 1u], curve + tables[record + 2u] + 1u);
}

// The first curve of a path and one past its last, from the pairs that start at `pairs`. A path
// of another part has none.
fn curves_of_path(pairs: u32, path: u32, first_curve: u32, curve_count: u32) -> vec2u {
    let slots = vec2(tables[pairs + 2u * path], tables[pairs + 2u * path + 1u]);
    return clamp(slots, vec2(first_curve), vec2(first_curve + curve_count)) - first_curve;
}
