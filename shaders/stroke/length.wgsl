// Arc length of the curve itself, whatever chords stand for it, by the Lobatto-Kronrod pair of
// Gander and Gautschi ("Adaptive quadrature, revisited", 2000). The rule samples both ends of a
// panel, so a cusp cannot hide beyond its last node.
//
// A panel's length is its chord's, plus the little that the curve loses by not running along it.
// Only that loss is integrated. Roots and sums may all err one way, and would otherwise make a dash
// pattern drift by ten times as much.

// From the end of [-1, 1] to its middle.
const NODES = vec4(1.0, 0.8164965809, 0.4472135955, 0.0);
const FINE_WEIGHTS = vec4(77.0, 432.0, 625.0, 672.0) / 2940.0;
const COARSE_WEIGHTS = vec4(1.0, 0.0, 5.0, 0.0) / 12.0;

// When the two rules agree to this share, the finer one is as good as f32.
const AGREEMENT = 2e-5;
const NARROWEST_PANEL = 2.4e-7;
const ENDLESS = 3e38;

// A march tries at most this many panels, over one more than the degree. A panel takes about seven
// loop iterations for each. A chord that is out of view may stand for any amount of curve, and
// gets more.
const EFFORT = 1600u;
const HIDDEN_EFFORT = 4500u;

// In perspective, pixel lengths count only within this many half viewports of the middle. A curve
// that passes the eye would otherwise be endless.
const MEASURED_VIEWPORTS = 16.0;

// The sum of the errors that were let through when a loop ran out.
var<private> length_doubt: f32;

// The tolerance as a distance along the path, where w is 1.
fn length_tolerance() -> f32 {
    return view.tolerance / select(pen.stretch, 1.0, in_pixels());
}

// Distances move paint only if it is dashed, trimmed or tapered. A doubt is the gap to the coarse
// rule, so one that is let through stands for a much smaller error.
fn report_length_doubt() {
    let style = &styles[pen.style];
    let moves_paint = (*style).dash_count > 0u || (*style).factor_count > 1u
        || any((*style).trim != vec2(0.0, 1.0));
    if moves_paint && length_doubt > 0.25 * length_tolerance() {
        atomicMax(&work.status.outcome.unmeasured, ~pen.path);
    }
}

// How a point moves, in the space in which distance is measured.
struct Pace {
    place: vec3f,
    // How far rounding is likely to have moved the place.
    blur: f32,
    velocity: vec3f,
    // If not, the velocity is zero.
    counts: bool,
}

fn pace_at(shape: Shape, t: f32) -> Pace {
    let motion = motion_at(shape, t);
    let blur = 2.0 * ULP * max(largest(motion.point), largest(motion.offset));
    var pace = Pace(measured(motion.point), blur, motion.velocity, true);
    if in_pixels() {
        let clip = clip_position(motion.point);
        let limit = view.viewport_half * (MEASURED_VIEWPORTS * clip.w);
        let scale = 1.0 / max(clip.w, view.nearest_w);
        pace.counts = !in_perspective() || (clip.w >= view.nearest_w && all(abs(clip.xy) < limit));
        let velocity = screen_velocity(clip, motion.velocity) * scale;
        pace.velocity = vec3(select(vec2(0.0), velocity, pace.counts), 0.0);
        pace.blur = blur * pen.stretch * scale + ULP * largest(pace.place);
    }
    return pace;
}

// A vector's length less its part along a unit direction, without cancellation.
fn detour(v: vec3f, length: f32, direction: vec3f) -> f32 {
    let gap = v * (1.0 / max(length, TINY)) - direction;
    return 0.5 * length * dot(gap, gap);
}

struct Integral {
    length: f32,
    // The gap between the fine rule and the coarse one.
    error: f32,
    // The length is at least this. A first estimate can be far too high, where a weight is light.
    least: f32,
    blur: f32,
    // At the end.
    speed: f32,
}

fn integrate(shape: Shape, start: f32, end: f32) -> Integral {
    let width = end - start;
    var direction: vec3f;
    var first: vec3f;
    var pace: Pace;
    var speed: f32;
    var all_count = true;
    // The speed and the detour, by the fine rule and by the coarse one.
    var sums = mat2x2f();
    // From the middle outwards, so that the ends come last.
    for (var i = 1u; ; i++) {
        let node = 3u - i / 2u;
        let inset = 0.5 * width * (1.0 - NODES[node]);
        first = pace.place;
        pace = pace_at(shape, select(start + inset, end - inset, i % 2u == 1u));
        speed = safe_length(pace.velocity);
        if i == 1u {
            direction = select(vec3(1.0, 0.0, 0.0), pace.velocity / max(speed, TINY), speed > TINY);
        }
        let values = vec2(speed, detour(pace.velocity, speed, direction));
        sums += mat2x2(values * FINE_WEIGHTS[node], values * COARSE_WEIGHTS[node]);
        all_count &= pace.counts;
        if i == 7u {
            break;
        }
    }
    let errors = abs(sums[0] - sums[1]) * width;
    if !all_count {
        return Integral(sums[0].x * width, errors.x, 0.0, 0.0, speed);
    }
    let scale = binade(pace.place - first);
    let chord = (pace.place - first) * inverse_of_power(scale);
    let rough = length(chord);
    // A step of Newton's method takes out the root's error.
    let rest = (dot(chord, chord) - rough * rough) / max(2.0 * rough, 1.0)
        - detour(chord, rough, direction);
    let total = rough * scale + (rest * scale + sums[0].y * width);
    return Integral(max(total, 0.0), errors.y, rough * scale, pace.blur, speed);
}

// A range of t over which the speed is smooth, with the length before it and its own.
struct Panel {
    start: f32,
    end: f32,
    before: f32,
    length: f32,
}

// Walks from `start` towards `end`, and stops at the panel in which the length passes `goal`.
fn march(shape: Shape, start: f32, end: f32, goal: f32, effort: u32) -> Panel {
    let budget = effort / max(shape.curve.degree + 1u, 6u);
    var panel = Panel(start, start, 0.0, 0.0);
    var width = end - start;
    var scale = 0.0;
    if start >= end {
        return panel;
    }
    for (var left = budget; ; left--) {
        // The last trials share out whatever remains.
        let hurried = 4u * left <= budget;
        width = select(width, (end - panel.end) / f32(left), hurried);
        let next = select(min(panel.end + width, end), end, left == 1u);
        let integral = integrate(shape, panel.end, next);
        scale = max(scale, max(integral.least, panel.before));
        let error = integral.error;
        let allowed = AGREEMENT * max(integral.length, scale / 32.0);
        // Once a quarter of the trials are spent, what is well within the tolerance will do.
        let will_do = 4u * left <= 3u * budget && error <= length_tolerance() / 128.0;
        if error <= allowed || will_do || hurried || width <= NARROWEST_PANEL {
            panel = Panel(panel.end, next, panel.before + panel.length, integral.length);
            length_doubt += select(0.0, error, (will_do || hurried) && error > allowed);
            width *= select(1.0, 2.0, 16.0 * error <= allowed || will_do);
        } else {
            width = 0.5 * (next - panel.end);
        }
        if left == 1u || panel.end >= end || panel.before + panel.length > goal {
            break;
        }
    }
    return panel;
}

fn arc_length(shape: Shape, start: f32, end: f32, effort: u32) -> f32 {
    let panel = march(shape, start, end, ENDLESS, effort);
    return panel.before + panel.length;
}

// The parameter at a length along the march that reached this panel: Newton's method, inside a bracket
// that each step narrows.
fn parameter_at(shape: Shape, panel: Panel, goal: f32) -> f32 {
    let wanted = min(goal - panel.before, panel.length);
    var bracket = vec2(panel.start, panel.end);
    var t = mix(panel.start, panel.end, wanted / max(panel.length, TINY));
    for (var left = 24u; left > 0u; left--) {
        let integral = integrate(shape, panel.start, t);
        let excess = integral.length - wanted;
        let speed = integral.speed;
        let near_enough = max(2e-7 * max(panel.length, 0.25 * speed * t), integral.blur);
        if abs(excess) <= near_enough || bracket.y - bracket.x <= 2.0 * ULP * t {
            break;
        }
        if left == 1u {
            // What rounding can do to a point is allowed for elsewhere.
            length_doubt += max(abs(excess) - 4.0 * integral.blur, 0.0);
            break;
        }
        bracket = select(vec2(t, bracket.y), vec2(bracket.x, t), excess > 0.0);
        let next = t - excess / max(speed, 1e-6 * abs(excess) + TINY);
        t = select(0.5 * (bracket.x + bracket.y), next, bracket.x < next && next < bracket.y);
    }
    return t;
}
