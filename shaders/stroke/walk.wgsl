// Walks along a taper, and cuts it into pieces that `piece_of` lets pass. Mostly there is one.
//
// The including stage declares `taper_of`. Each trial loads what it needs anew: holding that through
// the sweep would take registers that halve how many invocations a GPU runs at once.

// Part of a curve that one chord of the polyline stands for, along which the width changes
// linearly. The pairs are for its start and its end.
struct Taper {
    curve: u32,
    range: vec2f,
    distances: vec2f,
    factors: vec2f,
}

// The loop iterations that one taper's trials may take, and what each takes besides three for
// every degree of a curve above a cubic.
const WALK_ITERATIONS = 32768u;
const TRIAL_ITERATIONS = 16u;
// A piece that is this share of its parameter long cannot be cut again: 2^-21.
const SHORTEST_PIECE = 4.0 * ULP;

// The start of the next piece.
struct Footing {
    t: f32,
    // The share of the taper's length that lies behind.
    progress: f32,
}

struct Stride {
    piece: Piece,
    reached: Footing,
}

// Exact at both ends.
fn between(ends: vec2f, share: f32) -> f32 {
    return select(ends.x + (ends.y - ends.x) * share, ends.y, share >= 1.0);
}

// It also takes the taper's pen, once the curve's control points are no longer needed.
fn stride_to(shape: Shape, bounds: ShapeBounds, taper: Taper, start: Footing, end: f32) -> Stride {
    let range = vec2(start.t, end);
    let half = 0.5 * (start.t + end);
    let first = motion_at(shape, start.t);
    let halfway = motion_at(shape, half);
    let last = motion_at(shape, end);
    let directions = mat3x3(
        direction_at(shape, start.t, first),
        direction_at(shape, half, halfway),
        direction_at(shape, end, last),
    );
    let samples = Samples(first, halfway, last, range);
    let model = model_of(shape, samples, fourth_derivative(bounds, range));

    take_pen(taper.curve);
    // Huygens' rule for the length of an arc.
    let points = mat3x3(measured(first.point), measured(halfway.point), measured(last.point));
    let halves = safe_length(points[1] - points[0]) + safe_length(points[2] - points[1]);
    let length = (4.0 * halves - safe_length(points[2] - points[0])) * (1.0 / 3.0);
    let whole = max(taper.distances.y - taper.distances.x, length + TINY);
    let progress = select(start.progress + length / whole, 1.0, end >= taper.range.y);
    let middle = station_at(halfway.point, directions[1], 1.0);
    var a = station_at(first.point, directions[0], between(taper.factors, start.progress));
    var b = station_at(last.point, directions[2], between(taper.factors, progress));
    a.distance = between(taper.distances, start.progress);
    b.distance = between(taper.distances, progress);
    let chord = chord_between(shape, a, middle, b);
    var piece = piece_of(shape, bounds, model, chord);
    if is_bare {
        piece = bare_piece(chord);
    }
    return Stride(piece, Footing(end, progress));
}

// `previous` is used only by a join. A `trail` other than TRAIL_CHORD ends the strip. It gives
// the bare count.
//
// Each large function is called from one place, since every call is compiled apart.
fn stroke_taper(lead: u32, previous: u32, own: u32, trail: u32) -> u32 {
    var bounds: ShapeBounds;
    var footing: Footing;
    var looks_back = lead >= LEAD_JOIN;
    // Into how many pieces the rest is to be cut, and how many more trials there may be.
    var pieces = 1u;
    var trials = 1u;
    var is_begun = false;
    var is_within = true;
    // On the direct route the end of a chain is a taper of its own, with no body.
    let has_body = !DIRECT || trail == TRAIL_CHORD;
    var next_lead = lead;
    loop {
        var stride = Stride();
        var arrival = Arrival();
        // This always holds. With one way out, Mesa's OpenGL would lose what a finished lane had loaded.
        while pieces > 0u {
            let taper = taper_of(select(own, previous, looks_back));
            let shape = load_shape(taper.curve);
            if !is_begun || !ANY_HIGH_DEGREE {
                bounds = bounds_of(shape);
            }
            if !is_begun {
                footing = Footing(taper.range.x, 0.0);
                let evaluations = select(0u, 3u * shape.curve.degree, is_high(shape));
                trials = WALK_ITERATIONS / (TRIAL_ITERATIONS + evaluations);
                is_begun = true;
            }
            // With no more trials than pieces, each must be taken as it is.
            let is_hurried = pieces >= trials && trials <= 64u;
            pieces = select(pieces, trials, is_hurried);
            trials--;
            let step = (taper.range.y - footing.t) / f32(pieces);
            let end = select(footing.t + step, taper.range.y, pieces == 1u);
            let is_shortest = step <= SHORTEST_PIECE * max(end, 1.0 / 256.0);
            stride = stride_to(shape, bounds, taper, footing, end);
            let excess = stride.piece.excess;
            if looks_back {
                arrival = arrival_of(stride.piece);
                looks_back = false;
                is_begun = false;
                continue;
            }
            if excess <= 1.0 || is_hurried || is_shortest || !has_body {
                is_within &= excess <= 1.0 || !has_body;
                let share = clamp(1.1 * sqrt(excess), 0.5, 1.0);
                pieces = u32(ceil(f32(pieces - 1u) * share));
                footing = stride.reached;
                break;
            }
            pieces = max(u32(ceil(f32(pieces) * min(sqrt(excess), 2.0))), pieces + 1u);
        }
        // A compiler cannot tell that the loop below runs, and would hold this through every trial.
        latest_rib = Rib();
        var piece = stride.piece;
        for (var is_trail = !has_body; ; is_trail = true) {
            if is_trail {
                piece.chord.a = piece.chord.b;
            }
            step_along(next_lead, arrival, piece, select(TRAIL_CHORD, trail, is_trail));
            next_lead = LEAD_SMOOTH;
            if is_trail || pieces > 0u || trail == TRAIL_CHORD {
                break;
            }
        }
        if pieces == 0u {
            break;
        }
    }
    if !is_within {
        atomicMax(&work.status.outcome.uncut, ~pen.path);
    }
    end_item(trail != TRAIL_CHORD);
    return bare_count(lead, has_body, trail);
}
