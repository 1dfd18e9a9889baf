// The parts of curves that one invocation hands to others.

struct Span {
    // Counted within the part.
    curve: u32,
    // The span that handed this one on, or NO_PARENT if the whole curve did.
    parent: u32,
    first_sibling: u32,
    // Parameters in the canonical direction.
    start: f32,
    end: f32,
    // Its own segments and its descendants'.
    segments: atomic<u32>,
}

@group(0) @binding(5) var<storage, read_write> spans: array<Span>;

const NO_PARENT = 0xffffffffu;
