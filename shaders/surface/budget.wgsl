// How much a cell may bend over a step.

// The most that the second derivative along a step may be: linear interpolation errs by an eighth
// of it.
fn budget(tolerance: f32, rounding: f32) -> f32 {
    return 8.0 * (SAFETY * tolerance - rounding);
}

// A bend times a factor, kept small enough to square.
fn scaled(bend: Bend, factor: f32) -> Bend {
    let most = vec2(1e16);
    return Bend(min(bend.own * factor, most), min(bend.mixed * factor, most), min(bend.twist * factor, most.x));
}

// Splits the bound at a step into (a, b), such that any other step (s x, t y) is within a s² + b t².
fn separated(bend: Bend, step: vec2f) -> vec2f {
    let area = step.x * step.y;
    let own = bend.own * step * step;
    let mixed = bend.mixed * step * bend.mixed * step * area;
    let squares = own * own + 2.0 * mixed;
    let crossed = bend.twist * area * bend.twist * area + mixed.x + mixed.y;
    let parts = squares + max(crossed, sqrt(squares.x) * sqrt(squares.y));
    return parts * inverseSqrt(max(parts.x + parts.y, TINY));
}
