// Thins a frame that is short of room, with integers so that both sides of a rail agree, and numbers the output.

// The f32 bits of infinity.
const UNBOUNDED = 0x7f800000u;

const ALL = 65536u;

// The share of its steps that a line keeps. It halves every four levels, so the last leaves one.
fn kept_at(level: u32) -> u32 {
    let quarter = level & 3u;
    return select(select(ALL, 55109u, quarter == 1u), select(46341u, 38968u, quarter == 3u), quarter >= 2u) >> (level / 4u);
}

fn thinned(steps: u32, kept: u32) -> u32 {
    return ceiling(steps * kept, ALL);
}

// A facet is less than two units higher than it has rows. Once that is one thinned step, it is emptied.
fn thinned_filling(filling: Filling, kept: u32) -> Filling {
    let spines = (filling.spines * kept + ALL - 1u) / ALL * u32((filling.rows + 2u) * kept > ALL);
    return Filling(thinned(filling.rows, kept), filling.along, spines, filling.shrink);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn try_levels(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= params.item_count || vertices_needed() <= params.vertex_capacity {
        return;
    }
    let kind = kind_of(item_at(thread.x));
    let steps = cuts[thread.x].x;
    let filling = filling_at(thread.x);
    var count = u32(kind == SIDE || kind == FACET);
    for (var level = 1u; level < LEVELS - 1u && count != 0u; level++) {
        let kept = kept_at(level);
        count = select(inner_vertices(thinned_filling(filling, kept)), thinned(steps, kept) - 1u, kind == SIDE);
        if count != 0u {
            ask_for(level, count);
        }
    }
}

// The vertices of each item. No item reads another's here, since they are being thinned.
@compute @workgroup_size(WORKGROUP_SIZE)
fn count_vertices(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= params.item_count {
        return;
    }
    let kind = kind_of(item_at(thread.x));
    let kept = kept_at(fitting_level());
    let stretch = f32(ALL) / f32(kept);
    var coarseness = stretch * stretch;
    var vertices = u32(kind == CORNER);
    if kind == SIDE {
        vertices = thinned(cuts[thread.x].x, kept) - 1u;
        cuts[thread.x].x = vertices + 1u;
    } else if kind == FACET {
        let planned = filling_at(thread.x);
        let filling = thinned_filling(planned, kept);
        let height = f32(planned.rows + 2u);
        coarseness += select(0.0, height * height, filling.spines.x == 0u && planned.spines.x != 0u);
        vertices = inner_vertices(filling);
        cuts[thread.x] = packed_filling(filling);
    }
    first_vertices[thread.x] = vertices;
    if kept != ALL && kind == FACET {
        atomicMax(&status.outcome.coarseness, select(UNBOUNDED, bitcast<u32>(coarseness), params.uniform_steps == 0u));
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn count_triangles(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= params.item_count {
        return;
    }
    let item = item_at(thread.x);
    var triangles = 0u;
    if kind_of(item) == FACET {
        // By Euler's formula.
        let around = dot(steps_of(item, elements[item.element].links.xyz), vec3(1u));
        triangles = around - 2u + 2u * inner_vertices(filling_at(thread.x));
    }
    first_triangles[thread.x] = triangles;
}
