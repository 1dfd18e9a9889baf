// The corner between two curves, by their true tangents.

// How much a chord lets the rib at a join lean into it.
struct Give {
    // How far along the chord. It is negative if the chord must be left as it is.
    room: f32,
    // What the band loses in width for each unit of that, and what it has lost already.
    slant: f32,
    loss: f32,
}

// All that a join needs of the piece before it.
struct Arrival {
    point: vec3f,
    tangent: vec2f,
    end_on: bool,
    give: Give,
}

fn give_of(piece: Piece) -> Give {
    let chord = piece.chord;
    let lean = max(abs(leans(chord).x), abs(leans(chord).y));
    // The edge is not quite along the tangent, so moving its end that way bends it.
    let change = abs(chord.b.radius - chord.a.radius);
    let slant = lean / max(min(chord.a.radius, chord.b.radius), 1e-6 * lean + TINY)
        + change / max(chord.length, 1e-6 * change + TINY);
    // Another invocation may be drawing the chord, and must be sure to leave it whole.
    let room = select(-1.0, 0.5 * chord.length - lean, piece.excess <= 0.99);
    return Give(room, slant, max(losses(chord).x, losses(chord).y));
}

fn arrival_of(piece: Piece) -> Arrival {
    let end = piece.chord.b;
    return Arrival(end.point, end.tangent, end.end_on, give_of(piece));
}

// Across a seam the distance and the radius jump, and the join takes those of the start.
fn station_before(arrival: Arrival, after: Station) -> Station {
    var station = after;
    station.point = arrival.point;
    station.tangent = arrival.tangent;
    station.end_on = arrival.end_on;
    return station;
}

// The offset of the left end of one rib that serves both chords, or zero if none can.
//
// Such a rib cuts a triangle from the inside of each chord, which the other one must be long enough
// to cover. That holds for most joints, and saves four ribs.
fn shared_rib(arrival: Arrival, after: Piece) -> vec2f {
    let station = after.chord.a;
    let sum = arrival.tangent + station.tangent;
    // The squared cosine of half the angle.
    let square = 0.25 * dot(sum, sum);
    if square < 1e-4 {
        return vec2(0.0);
    }
    let offset = left_of(sum) * (0.5 * station.radius / square);
    let retreat = abs(dot(offset, station.tangent));
    // This asks nothing of the miter limit, so a coarse frame gets no more leeway.
    if retreat * coarsening <= station.slack * 0.03125 {
        return offset;
    }
    let cosine = sqrt(square);
    let kind = join_kind(station_before(arrival, station), station);
    let is_mitred = kind <= JOIN_MITER_CLIP && cosine * pen.miter_limit >= 1.0;
    let true_depth = select(cosine, 1.0, kind == JOIN_ROUND);
    let excess = select(station.radius * (1.0 / cosine - true_depth), 0.0, is_mitred);
    let allowed = allowance(station) - excess;
    let fits = can_retreat(arrival.give, retreat, allowed)
        && can_retreat(give_of(after), retreat, allowed);
    return select(vec2(0.0), offset, fits);
}

fn can_retreat(give: Give, retreat: f32, allowed: f32) -> bool {
    return retreat <= give.room && retreat * give.slant + give.loss <= allowed;
}

fn join_kind(before: Station, after: Station) -> u32 {
    return select(own_join(), JOIN_ROUND, before.end_on || after.end_on);
}

// A fan on the outside of a corner.
struct Wedge {
    kind: u32,
    side: f32,
    steps: u32,
    // For a round join, its signed angle. For a miter, how far each edge runs on, in radii.
    extent: f32,
}

fn wedge_of(before: Station, after: Station) -> Wedge {
    let side = -sign_of(turn(before.tangent, after.tangent));
    let kind = join_kind(before, after);
    if kind == JOIN_ROUND {
        let angle = angle_between(before.tangent, after.tangent);
        return Wedge(kind, side, arc_steps(after, angle), -side * angle);
    }
    // Of half the angle.
    let cosine = 0.5 * length(before.tangent + after.tangent);
    let sine = 0.5 * length(before.tangent - after.tangent);
    let limit = pen.miter_limit;
    if kind != JOIN_BEVEL && cosine * limit >= 1.0 {
        return Wedge(kind, side, 2u, sine / cosine);
    }
    if kind == JOIN_MITER_CLIP && sine > 0.0 {
        // With a limit near 1 and hardly a corner, `limit - cosine` is mostly rounding. The clip
        // lies short of the full miter whatever that is.
        let run = min((limit - cosine) / max(sine, 1e-6), sine / max(cosine, 1e-30));
        return Wedge(kind, side, 3u, run);
    }
    return Wedge(kind, side, 1u, 0.0);
}

// A bare join has only the two normal ribs. This is how far their left and right ends run on into
// the corner, in radii. It makes a miter exactly, and a round join of about the right area.
fn bare_runs(wedge: Wedge) -> vec2f {
    let run = select(wedge.extent, 0.25 * abs(wedge.extent), wedge.kind == JOIN_ROUND);
    return select(vec2(0.0, run), vec2(run, 0.0), wedge.side > 0.0);
}

// Ribs 0 to `wedge.steps`, which go between the normal ribs of the two stations.
fn wedge_rib(wedge: Wedge, before: Station, after: Station, index: u32) -> Rib {
    var rim = on_normal(after, wedge.side);
    if index == 0u {
        rim = on_normal(before, wedge.side);
    } else if index < wedge.steps {
        let tangent = select(after.tangent, before.tangent, index == 1u);
        var offset = left_of(tangent) * wedge.side
            + tangent * select(-wedge.extent, wedge.extent, index == 1u);
        if wedge.kind == JOIN_ROUND {
            let angle = wedge.extent * f32(index) / f32(wedge.steps);
            offset = left_of(rotated(before.tangent, angle)) * wedge.side;
        }
        rim = corner(after, offset * after.radius, wedge.side);
    }
    return fan_rib(corner(after, vec2(0.0), 0.0), rim, wedge.side);
}
