// The stroke of a chord that is no band. Each end gets a *fold*: its rib turns about a pivot until
// it is square to the chord. This strokes the chord with its ends rounded off, so it is right at a
// cusp too, where the pivot is the end itself.

// How far each end's pivot lies along its rib, in radii. At 1 there is no fold.
//
// The two ends share the chord so as to turn about the point where their ribs cross. A pivot is
// no deeper than keeps the rounded end within the allowance of the chord.
fn pivot_depths(chord: Chord) -> vec2f {
    let lean = abs(leans(chord));
    let radii = vec2(chord.a.radius, chord.b.radius);
    let loss = losses(chord);
    // An end that points backwards turns on the spot.
    let forwards = loss < radii;
    let within =
        select(allowances(chord) / max(loss, vec2(TINY)), vec2(1.0), loss <= allowances(chord));
    let deepest = select(vec2(0.0), within, forwards | (radii == vec2(0.0)));
    let wanted = deepest * lean;
    let slopes = select(vec2(0.0), lean / max(radii - loss, 1e-6 * radii + TINY), forwards);
    let fair = chord.length * (slopes / max(slopes.x + slopes.y, TINY));
    let room = max(fair, chord.length - wanted.yx);
    return select(room / max(lean, vec2(TINY)), deepest, wanted <= room);
}

struct Fold {
    end: Station,
    // Where the rib comes to be square to the chord.
    square: Station,
    depth: f32,
    // The side of the pivot, and the signed angle from the end's tangent to the chord.
    inner: f32,
    angle: f32,
    steps: u32,
    // Zero if there is no fold.
    ribs: u32,
}

fn fold_of(chord: Chord, at_start: bool, depth: f32) -> Fold {
    var fold: Fold;
    var other = chord.a;
    fold.end = chord.b;
    if at_start {
        other = chord.b;
        fold.end = chord.a;
    }
    if depth >= 1.0 {
        return fold;
    }
    let end = fold.end;
    let sine = turn(end.tangent, chord.direction);
    let angle = angle_between(end.tangent, chord.direction);
    fold.depth = depth;
    fold.inner = sign_of(sine) * select(-1.0, 1.0, at_start);
    fold.angle = angle * sign_of(sine);
    fold.steps = arc_steps(end, angle);
    let far_side = chord.near_both_ends && (1.0 - depth) * end.radius > allowance(end);
    fold.ribs = fold.steps + 3u + select(0u, fold.steps + 2u, far_side);

    let share = min(depth * end.radius * abs(sine) / max(chord.length, TINY), 1.0);
    // Equal steps on the screen are not equal steps in space.
    let spatial_share = share * end.w / mix(other.w, end.w, share);
    fold.square = end;
    fold.square.point += (other.point - end.point) * spatial_share;
    fold.square.w += (other.w - end.w) * spatial_share;
    fold.square.distance += (other.distance - end.distance) * select(
        spatial_share,
        share,
        in_pixels(),
    );
    fold.square.radius += (other.radius - end.radius) * share;
    fold.square.tangent = chord.direction;
    return fold;
}

// Counting from the chord's end: the fan on the outer side, a rib of no length, the fan beyond the
// pivot, and the square rib.
fn fold_rib(fold: Fold, index: u32) -> Rib {
    if index + 1u == fold.ribs {
        return normal_rib(fold.square);
    }
    let pivot = on_normal(fold.end, fold.inner * fold.depth);
    if index == fold.steps + 2u {
        return Rib(pivot, pivot);
    }
    let is_far = index > fold.steps + 2u;
    let step = select(index, index - fold.steps - 3u, is_far);
    let side = select(-fold.inner, fold.inner, is_far);
    if step == fold.steps + u32(!is_far) {
        return fan_rib(pivot, on_normal(fold.square, side), side);
    }
    if step == 0u {
        return fan_rib(pivot, on_normal(fold.end, side), side);
    }
    let turned = f32(step) / f32(fold.steps);
    let normal = left_of(rotated(fold.end.tangent, fold.angle * turned));
    // The radius changes evenly along the rim. The outer one goes on straight after its arc.
    let along = turned / select(1.0 + fold.depth, 1.0, is_far);
    let growth = select((fold.square.radius - fold.end.radius) * along, 0.0, FLAT);
    let radius = fold.end.radius + growth;
    let centre = select(0.0, fold.depth * fold.end.radius, is_far);
    let offset = left_of(fold.end.tangent) * centre + normal * (radius - centre);
    return fan_rib(pivot, corner(fold.end, offset * side, side), side);
}
