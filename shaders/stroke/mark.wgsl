// What the stages for dashed, trimmed, tapered and camera-facing strokes hand to one another.

// The part of a chord whose paint may be in view.
struct Window {
    range: vec2f,
    // The length of the chord's curve before it, and its own, in quanta.
    before: f32,
    length: f32,
    // One panel of the quadrature spans it.
    is_smooth: bool,
}

fn store_window(vertex: u32, window: Window) {
    let at = task.records + RECORD_WORDS * vertex;
    work.words[at] = bitcast<u32>(window.range.x);
    work.words[at + 1u] = bitcast<u32>(window.range.y);
    work.words[at + 2u] = bitcast<u32>(window.before);
    work.words[at + 3u] = bitcast<u32>(abs(window.length)) | (u32(window.is_smooth) << 31u);
}

fn load_window(vertex: u32) -> Window {
    let at = task.records + RECORD_WORDS * vertex;
    let bits = vec4(work.words[at], work.words[at + 1u], work.words[at + 2u], work.words[at + 3u]);
    let values = bitcast<vec4f>(bits);
    return Window(values.xy, values.z, abs(values.w), bits.w >> 31u != 0u);
}

// An inked part of one chord's curve. The pairs are for its start and its end.
struct Mark {
    // Counted within the part.
    curve: u32,
    // The flags below. For a mark at the seam, the rest is the index of the one across it.
    flags: u32,
    range: vec2f,
    distances: vec2f,
    factors: vec2f,
}

const MARK_INDEX_MASK = 0xffffffu;
// The ink goes on in the neighbouring mark.
const OPEN_START = 0x1000000u;
const OPEN_END = 0x2000000u;
// The ink stops, rather than leave the view.
const CAP_START = 0x4000000u;
const CAP_END = 0x8000000u;
// The ink reaches the point where its chain closes.
const SEAM_START = 0x10000000u;
const SEAM_END = 0x20000000u;
// The slot of a stop that fell in a gap.
const EMPTY = 0x40000000u;
