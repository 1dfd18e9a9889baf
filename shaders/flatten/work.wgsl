// The record of where curves are cut.
//
// One invocation cuts a bounded part of one curve. It starts with the whole curve, and hands
// what it cannot finish to *spans*, which may do the same. Cuts are recorded, so `emit` decides
// nothing and cannot disagree with the count.

@group(0) @binding(1) var<storage> descriptors: array<Descriptor>;
@group(0) @binding(2) var<storage> words: array<f32>;
@group(0) @binding(3) var<storage> ranges: array<vec2f>;
@group(0) @binding(4) var<storage, read_write> status: Status;
// A record for each curve, then one for each span: a header, then two steps to a word.
@group(0) @binding(6) var<storage, read_write> cuts: array<u32>;

const CURVE_RECORD_WORDS = 6u;
const SPAN_RECORD_WORDS = 26u;

// A header holds the number of steps, and this bit if one more segment runs to the end.
const FINISHED = 0x100u;

// Parameters are multiples of 1 / TICKS, so that their sums and `1 - t` are exact.
const TICKS = 16777216.0;

// A step keeps 5 bits of its exponent and 10 of its fraction.
const STEP_SHIFT = 13u;
const STEP_HIGH_BITS = 0x30000000u;

fn encode_step(step: f32) -> u32 {
    return (bitcast<u32>(step) >> STEP_SHIFT) & 0xffffu;
}

fn decode_step(code: u32) -> f32 {
    return bitcast<f32>((code << STEP_SHIFT) | STEP_HIGH_BITS);
}

fn curve_record(curve: u32) -> u32 {
    return curve * CURVE_RECORD_WORDS;
}

fn span_record(span: u32) -> u32 {
    return params.curve_count * CURVE_RECORD_WORDS + span * SPAN_RECORD_WORDS;
}

fn segments_in(header: u32) -> u32 {
    return (header & (FINISHED - 1u)) + u32((header & FINISHED) != 0u);
}

// The parameters to draw, in the curve's direction of travel. The caller's shader may have
// written anything here.
fn parameter_range(index: u32, curve: Curve) -> vec2f {
    var range = vec2(0.0, 1.0);
    // A flag would do, but lavapipe may compile a shader anew for each dispatch if it branches on
    // uniforms alone.
    if index < params.range_count {
        let ticks = min(vec2u(round(ranges[index] * TICKS)), vec2(u32(TICKS)));
        range = vec2f(vec2(ticks.x, max(ticks.x, ticks.y))) * (1.0 / TICKS);
    }
    return select(range, 1.0 - range.yx, curve.backwards);
}
