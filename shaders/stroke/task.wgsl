// What one dispatch over one part is to do, and where the part's arrays are.

struct Task {
    // The batch's indices of the first bound descriptor and placement.
    descriptor_base: u32,
    placement_base: u32,
    // The part's curves and paths, by their indices in the batch.
    first_curve: u32,
    curve_count: u32,
    first_path: u32,
    path_count: u32,
    // 0 if one style serves every path, else 1.
    style_stride: u32,
    // The length, in model units, that distances are counted in. It is a power of two.
    quantum: f32,

    // Offsets in `tables`, which starts with a record for each curve.
    path_curves: u32,
    lists: u32,

    // Offsets in `work.words`.
    first_vertices: u32,
    // The deferred vertices from its start, and those of the cut route from its end.
    vertex_list: u32,
    mark_list: u32,
    lengths: u32,
    records: u32,
    mark_counts: u32,
    // For each chord, the most vertices that its marks take when bare.
    costs: u32,
    // The strip's vertices for each vertex of the polyline on the direct route, and for each mark.
    direct_counts: u32,
    cut_counts: u32,

    mark_capacity: u32,
    vertex_capacity: u32,
    // Whether any chord may be stroked as it is, and whether any may be cut into marks.
    has_direct: u32,
    has_cut: u32,
    // Whether a light stage takes the plain marks, and defers the rest.
    sifts_marks: u32,

    // A stage runs once to count and again to write. An item writes only the range that it counted.
    writing: u32,
    // The vertices that the bound output buffer holds.
    page_start: u32,
    page_length: u32,
}

@group(0) @binding(0) var<uniform> task: Task;
@group(0) @binding(1) var<storage> tables: array<u32>;
@group(0) @binding(2) var<storage, read_write> work: Work;

fn is_writing() -> bool {
    return is_set(task.writing);
}

// The curve is counted within the part, and may be one past its last.
fn first_vertex_of(curve: u32) -> u32 {
    return work.words[task.first_vertices + curve];
}

// The vertices of the polyline that take the cut route.
fn cut_vertex_count() -> u32 {
    return select(work.status.polyline_vertices, listed(CUT_VERTICES), is_set(task.has_direct));
}

fn diverted_slot(index: u32) -> u32 {
    return task.vertex_list + work.status.polyline_vertices - 1u - index;
}

fn cut_vertex(index: u32) -> u32 {
    if is_set(task.has_direct) {
        return work.words[diverted_slot(index)];
    }
    return index;
}

fn deferred_mark_count() -> u32 {
    return select(work.status.marks, listed(DEFERRED_MARKS), is_set(task.sifts_marks));
}

fn deferred_mark(index: u32) -> u32 {
    if is_set(task.sifts_marks) {
        return work.words[task.mark_list + index];
    }
    return index;
}

// Each route's counts are summed apart. These are its vertices of the strip before one of the polyline.
fn direct_before(vertex: u32) -> u32 {
    if is_set(task.has_direct) {
        return work.words[task.direct_counts + vertex];
    }
    return 0u;
}

fn cut_before(vertex: u32) -> u32 {
    if is_set(task.has_cut) {
        return work.words[task.cut_counts + work.words[task.mark_counts + vertex]];
    }
    return 0u;
}
