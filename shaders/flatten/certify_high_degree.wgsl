// Certifies curves of degree 4 to 32. Needs hull.wgsl and row.wgsl.

var<private> own: Curve;

const CERTIFICATE = 2u;

fn takes(curve: Curve) -> bool {
    return curve.degree > 3u;
}

fn prepare(curve: Curve, frame: Frame) {
    var size = vec3(0.0);
    for (var i = 0u; i <= curve.degree; i++) {
        size = max(size, size_of(homogeneous_control(curve, i)));
    }
    prepare_hull(curve, frame, size);
    own = curve;
}

fn try_piece(start: f32, step: f32) -> Trial {
    // Without a view or weights, it does not matter where a piece is.
    var first = vec4(0.0, 0.0, 0.0, 1.0);
    if CULLS || ANY_RATIONAL {
        let chord = descend_to_chord(own, start, vec3(0.0));
        first = weighted(blend(chord[0], chord[1], start));
    }

    load_row(own, 0.0, vec3(0.0), true);

    // The first triangle cuts the differences off at the piece's start, and the second at its end.
    // A number divided by itself may be above 1.
    let share = min(step / max(1.0 - start, 1.0 / TICKS), 1.0);
    for (var count = own.degree; count > 0u; count--) {
        lower_row(count - 1u, vec2(start, share), true);
    }
    let sums = row_sums(own.degree);

    // For each degree, the descents cost 4 and 6 and the sum 2. The rest is the hull's.
    let roundoffs = f32(12u * own.degree + 24u);
    var hull = begin_hull(own.degree, first, used(step * sums[0]), used(step * sums[1]), roundoffs);
    var offset = vec4(0.0);
    var index = 0u;
    loop {
        loop {
            offset += pop_row();
            index++;
            add_to_hull(&hull, index, used(step * offset));
            if index % 8u == 0u || index + 1u >= own.degree {
                break;
            }
        }
        next_block();
        if index + 1u >= own.degree {
            break;
        }
    }
    return judge(hull);
}
