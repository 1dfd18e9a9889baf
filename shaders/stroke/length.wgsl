// Arc length of the curve itself, whatever chords stand for it, by the Lobatto-Kronrod pair of
// Gander and Gautschi ("Adaptive quadrature, revisited", 2000). The rule samples both ends of a
// cell, so a cusp cannot hide beyond its last node.

// From the end of [-1, 1] to its middle.
const NODES = vec4(1.0, 0.8164965809, 0.4472135955, 0.0);
const FINE_WEIGHTS = vec4(77.0, 432.0, 625.0, 672.0) / 2940.0;
const COARSE_WEIGHTS = vec4(1.0, 0.0, 5.0, 0.0) / 12.0;
// A rough rule that leaves out the ends, where a light weight makes the speed soar.
const INNER_WEIGHTS = vec4(0.0, 1.0, 1.0, 1.0) / 5.0;

// When the two rules agree to this share, the finer one is as good as f32.
const AGREEMENT = 2e-5;
const NARROWEST_CELL = 2.4e-7;
const ENDLESS = 3e38;

// A march tries at most this many cells, over one more than the degree. A cell takes about seven
// loop iterations for each. A chord that is out of view may stand for any amount of curve, and
// gets more.
const EFFORT = 1600u;
const HIDDEN_EFFORT = 4500u;

// In perspective, pixel lengths count only within this many half viewports of the middle. A curve
// that passes the eye would otherwise be endless.
const MEASURED_VIEWPORTS = 16.0;

// The sum of the errors that were let through when a loop ran out.
var<private> length_doubt: f32;

// Distances move paint only if it is dashed, trimmed or tapered. A doubt is the gap to the coarse
// rule, so one that is let through stands for a much smaller error.
fn report_length_doubt() {
    let style = &styles[pen.style];
    let moves_paint = (*style).dash_count > 0u || (*style).factor_count > 1u
        || any((*style).trim != vec2(0.0, 1.0));
    let doubt = length_doubt * select(pen.stretch, 1.0, in_pixels());
    if moves_paint && doubt > 0.25 * view.tolerance {
        atomicMax(&work.status.unmeasured_path, ~pen.path);
    }
}

// How fast distance along the path grows with t.
fn speed_at(shape: Shape, t: f32) -> f32 {
    let motion = motion_at(shape, t);
    if !in_pixels() {
        return safe_length(motion.velocity);
    }
    let clip = clip_position(motion.point);
    let limit = view.viewport_half * (MEASURED_VIEWPORTS * clip.w);
    if in_perspective() && (clip.w < view.nearest_w || any(abs(clip.xy) >= limit)) {
        return 0.0;
    }
    return safe_length(vec3(screen_velocity(clip, motion.velocity), 0.0)) / clip.w;
}

// The length by the fine rule, the coarse one and the inner one.
fn integrate(shape: Shape, start: f32, end: f32) -> vec3f {
    let width = end - start;
    var sums = vec3(0.0);
    for (var i = 0u; i < 7u; i++) {
        let node = min(i, 6u - i);
        let inset = 0.5 * width * (1.0 - NODES[node]);
        let speed = speed_at(shape, select(start + inset, end - inset, i > 3u));
        sums += vec3(FINE_WEIGHTS[node], COARSE_WEIGHTS[node], INNER_WEIGHTS[node]) * speed;
    }
    return sums * width;
}

// A range of t over which the speed is smooth, with the length before it and its own.
struct Cell {
    start: f32,
    end: f32,
    before: f32,
    length: f32,
}

// Walks from `start` towards `end`, and stops at the cell in which the length passes `goal`.
fn march(shape: Shape, start: f32, end: f32, goal: f32, effort: u32) -> Cell {
    let budget = effort / max(shape.curve.degree + 1u, 6u);
    var cell = Cell(start, start, 0.0, 0.0);
    var width = end - start;
    var scale = 0.0;
    for (var left = budget; left > 0u; left--) {
        if cell.end >= end || cell.before + cell.length > goal {
            break;
        }
        // The last trials share out whatever remains.
        let hurried = 4u * left <= budget;
        width = select(width, (end - cell.end) / f32(left), hurried);
        let next = select(min(cell.end + width, end), end, left == 1u);
        let lengths = integrate(shape, cell.end, next);
        scale = max(select(scale, lengths.z, left == budget), cell.before);
        let error = abs(lengths.x - lengths.y);
        let allowed = AGREEMENT * max(lengths.x, scale / 32.0);
        if error <= allowed || hurried || width <= NARROWEST_CELL {
            cell = Cell(cell.end, next, cell.before + cell.length, lengths.x);
            length_doubt += select(0.0, error, hurried && error > allowed);
            width *= select(1.0, 2.0, 16.0 * error <= allowed);
        } else {
            width = 0.5 * (next - cell.end);
        }
    }
    return cell;
}

fn arc_length(shape: Shape, start: f32, end: f32, effort: u32) -> f32 {
    let cell = march(shape, start, end, ENDLESS, effort);
    return cell.before + cell.length;
}

// The parameter at a length from `start`: Newton's method, inside a bracket that each step narrows.
fn parameter_at(shape: Shape, start: f32, end: f32, goal: f32) -> f32 {
    let cell = march(shape, start, end, goal, EFFORT);
    let wanted = min(goal - cell.before, cell.length);
    var bracket = vec2(cell.start, cell.end);
    var t = mix(cell.start, cell.end, wanted / max(cell.length, TINY));
    for (var left = 24u; left > 0u; left--) {
        let excess = integrate(shape, cell.start, t).x - wanted;
        let speed = speed_at(shape, t);
        if abs(excess) <= 2e-7 * max(cell.length, 0.25 * speed * t) {
            break;
        }
        if left == 1u {
            length_doubt += abs(excess);
            break;
        }
        bracket = select(vec2(t, bracket.y), vec2(bracket.x, t), excess > 0.0);
        let next = t - excess / max(speed, 1e-6 * abs(excess) + TINY);
        t = select(0.5 * (bracket.x + bracket.y), next, bracket.x < next && next < bracket.y);
    }
    return t;
}
