// Decides whether one chord's band or folds may stand for a piece of curve.

// Rounding a point costs an ULP in each of two sums with the curve's start, on up to three axes.
const POINT_ROUNDING = 3.0 * ULP;

struct Piece {
    chord: Chord,
    // Those of the two folds' pivots. At 1 there is no fold.
    depths: vec2f,
    // The error over what is allowed. It shrinks about as the square of the piece's length.
    excess: f32,
}

// The excess of a piece about which nothing is known.
const UNBOUNDED = 4.0;
// Farther than any place on a chord.
const NOWHERE = 1e38;

// All that can comes before the sweep, which needs the registers of the pen and the chord.
fn piece_of(shape: Shape, bounds: ShapeBounds, in_space: Model, chord: Chord) -> Piece {
    let depths = select(pivot_depths(chord), vec2(1.0), is_band(chord));
    var piece = Piece(chord, depths, 0.0);
    let outline = min(outline_slack(chord.a), outline_slack(chord.b));
    let widening = least_width_error(chord);
    if shape.curve.degree <= 1u {
        piece.excess = widening / max(outline, 0.25 * widening + TINY);
        return piece;
    }

    let slack = min(chord.a.slack, chord.b.slack);
    let rounding = bounds.rounding + POINT_ROUNDING * largest(chord.a.point);
    // The flattener looks only at the screen, which hides depth and what a view squeezes.
    let sag_in_space = sag_of(in_space);
    let is_unseen = is_hidden(chord, sag_in_space, is_bounded(in_space));
    let model = in_plane(in_space, chord.a);
    let is_known = is_bounded(in_space) && is_bounded(model);
    var depth = vec2(sag_in_space, left_for_sag(slack, rounding));
    var centre = depth;
    if faces_camera() {
        let pixel = min(chord.a.w, chord.b.w) / pen.stretch;
        let on_screen = screen_bounds(chord.a.at, vec3(rounding)).xy / chord.a.w;
        depth = vec2(sag_in_space / pixel, left_for_sag(slack, rounding / pixel));
        centre = vec2(sag_of(model), left_for_sag(slack, max(on_screen.x, on_screen.y)));
    }
    let sags = vec2(depth.x, centre.x);
    let shares = sags / max(vec2(depth.y, centre.y), sags / UNBOUNDED + TINY);
    piece.excess = max(shares.x, shares.y);

    // Beside the eye the slack can be far below rounding, and no cut would ever meet it.
    let is_lost = centre.y > slack && (chord.a.brushes_eye || chord.b.brushes_eye);
    if chord.near_an_end && !is_lost {
        let spot = 2.0 * size_of(model) / max(least_of(weights_of(model)), 1e-7) + centre.x;
        let narrowing = min(max(losses(chord).x, losses(chord).y), outline);
        let known = centre.x + narrowing + widening + nearing_error(chord, depth.x);
        // Both the true stroke and the drawn one hold the centre line.
        let most = centre.x + max(chord.a.radius, chord.b.radius);
        let allowed = centre.y + outline;
        let squares = square_places(chord, depths);
        let flare = flare_of(chord, depths, depth.x);
        let is_small = spot <= slack;
        let is_plain_pivot = is_known_to_pivot(shape, chord);

        let sweep = sweep_of(chord, model);
        var ear = max(sweep.ear, max(sweep.waist.x - squares.x, squares.y - sweep.waist.y));
        if is_small && (is_plain_pivot || sweep.turns_one_way) {
            ear = min(ear, spot);
        }
        let across = known + flare_error(flare, sweep.drift);
        piece.excess = max(piece.excess, sqrt(outline_excess(ear, across, most, allowed)));
    }
    piece.excess = select(select(UNBOUNDED, piece.excess, is_known), 0.0, is_unseen);
    return piece;
}

// The band, whatever its error. A rib that leans far would leave it no width, so that is squared.
fn bare_piece(chord: Chord) -> Piece {
    var band = chord;
    let cosines = chord.direction * mat2x2(chord.a.tangent, chord.b.tangent);
    let leans_far = (cosines < vec2(0.5)) & vec2(chord.length > chord.a.slack);
    band.a.tangent = select(chord.a.tangent, chord.direction, leans_far.x);
    band.b.tangent = select(chord.b.tangent, chord.direction, leans_far.y);
    return Piece(band, vec2(1.0), 0.0);
}

// Rounding above the slack is either reported by the flattener, or lies along an axis that the
// view hides. No chord can then do better than it.
fn left_for_sag(slack: f32, rounding: f32) -> f32 {
    return select(max(slack - rounding, 0.125 * slack), rounding, rounding > slack);
}

// The first and the last of the folds' square ribs along the chord. They must lie inside the wedge.
fn square_places(chord: Chord, depths: vec2f) -> vec2f {
    let insets = depths * abs(leans(chord));
    let places = vec2(insets.x, chord.length - insets.y);
    let first = select(vec2(NOWHERE), places, depths < vec2(1.0));
    let last = select(vec2(-NOWHERE), places, depths < vec2(1.0));
    return vec2(min(first.x, first.y), max(last.x, last.y));
}

// For a piece that is little more than a point: whether its folds turn through the same directions
// as its ribs, even if those turn both ways. At a cusp both turn through them all.
fn is_known_to_pivot(shape: Shape, chord: Chord) -> bool {
    let a = chord.a;
    let b = chord.b;
    let is_straight = abs(turn(a.tangent, b.tangent)) * max(a.radius, b.radius) <= 0.5 * a.slack;
    // Where several control points coincide, no remainder is small beside the speed.
    let is_known = is_straight && (dot(a.tangent, b.tangent) < 0.0 || is_high(shape));
    return a.end_on || b.end_on || is_known;
}

// What a changing radius does to an edge.
struct Flare {
    change: f32,
    // An edge that slants turns errors along the chord into errors across it.
    slant: f32,
    // The drift of the folds, and the error with no drift at all.
    drift: f32,
    error: f32,
}

// `sag` is that in space.
fn flare_of(chord: Chord, depths: vec2f, sag: f32) -> Flare {
    let radius = max(chord.a.radius, chord.b.radius);
    let change = abs(chord.b.radius - chord.a.radius);
    let lean = leans(chord);
    let edge = abs(chord.length - abs(lean.x + lean.y));
    let insets = min(depths * abs(lean), vec2(chord.length)) / max(chord.length, TINY);
    let squares = select(vec2(0.0), abs(lean - insets * (lean.x + lean.y)), depths < vec2(1.0));
    let slant = change / max(max(edge, change), TINY);
    let twist = 0.25 * change * ((abs(lean.x) + abs(lean.y)) / max(radius, TINY));
    // The radius follows the arc length, whose share is this near to that of the chord.
    let bow = sag / max(max(chord.length, sag), TINY);
    let lag = change * min(12.0 * bow * bow, 2.0 * bow);
    return Flare(change, slant, max(squares.x, squares.y), slant * (twist + sag) + lag);
}

// How far the edge strays from a straight one.
fn flare_error(flare: Flare, drift: f32) -> f32 {
    if FLAT {
        return 0.0;
    }
    return min(flare.slant * max(drift, flare.drift) + flare.error, flare.change);
}

// A ribbon's radius also follows its depth.
fn nearing_error(chord: Chord, sag: f32) -> f32 {
    let error = max(chord.a.radius, chord.b.radius) * sag * w_slope() / pen.stretch;
    return select(0.0, error, !FLAT && own_mode() == MODE_RIBBON);
}

// In perspective, the least width grows with w. The radius is then the greater of two linear
// functions, times the profile's factor, and a straight edge misses both the kink and the product.
fn least_width_error(chord: Chord) -> f32 {
    if !in_perspective() {
        return 0.0;
    }
    let spare = pen.radius - vec2(chord.a.least, chord.b.least);
    let kink = select(0.0, min(abs(spare.x), abs(spare.y)), (spare.x < 0.0) != (spare.y < 0.0));
    let growth = abs(min(spare.x, 0.0) - min(spare.y, 0.0));
    let error = kink * max(chord.a.factor, chord.b.factor)
        + 0.25 * growth * abs(chord.a.factor - chord.b.factor);
    return error / min(distance_per_unit(chord.a), distance_per_unit(chord.b));
}

// The flattener has made sure of the view's sides: a chord that is beyond one has its curve there
// too. Of depth it tells nothing.
fn is_hidden(chord: Chord, sag: f32, is_known: bool) -> bool {
    let rows = transpose(pen.matrix);
    let reach = sag + select(styles[pen.style].reach.x, 0.0, faces_camera());
    // What faces the camera stops just short of the eye.
    let eye = (rows[3] - vec4(0.0, 0.0, 0.0, 2.0 * view.nearest_w)) * f32(faces_camera());
    let planes = mat3x4(
        moved_out(rows[2], reach),
        moved_out(rows[3] - rows[2], reach),
        moved_out(eye, reach),
    );
    let depths = max(vec4(chord.a.point, 1.0) * planes, vec4(chord.b.point, 1.0) * planes);
    let is_too_deep = is_set(view.has_camera) && is_known && any(depths < vec3(0.0));
    return any(chord.a.is_beyond & chord.b.is_beyond) || is_too_deep;
}

fn moved_out(plane: vec4f, reach: f32) -> vec4f {
    return vec4(plane.xyz, plane.w + reach * safe_length(plane.xyz));
}
