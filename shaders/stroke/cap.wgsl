// The ends of a run of ink, as ribs that shorten towards the tip.

fn cap_rib_count(station: Station, cap: u32) -> u32 {
    if cap == CAP_ROUND {
        return arc_steps(station, HALF_PI);
    }
    return u32(cap == CAP_SQUARE);
}

// A bare cap is the last rib moved out by this many radii. A round one keeps its area.
fn bare_cap_run() -> f32 {
    return select(f32(own_cap() == CAP_SQUARE), 0.5 * HALF_PI, own_cap() == CAP_ROUND);
}

// Rib 1 is next to the station and rib `count` is the tip. `forwards` is 1 at an end, else -1.
fn cap_rib(station: Station, index: u32, count: u32, forwards: f32) -> Rib {
    // In radii: x lies across the stroke and y points out of it.
    var outline = vec2(f32(own_cap() == CAP_SQUARE), 1.0);
    if index < count {
        outline = rotated(vec2(1.0, 0.0), HALF_PI * f32(index) / f32(count));
    }
    let along = outline.y * forwards * station.radius;
    let middle = station.tangent * along;
    let across = left_of(station.tangent) * (station.radius * outline.x);
    var moved = station;
    moved.distance += along * distance_per_unit(station);
    return Rib(
        corner(moved, middle + across, outline.x),
        corner(moved, middle - across, -outline.x),
    );
}
