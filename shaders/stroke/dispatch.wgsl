// Sizes the next indirect dispatch, so that work follows the output and not the room for it.

struct Dispatches {
    polyline: vec3u,
    // Over the marks, or over the vertices that the band stage deferred.
    items: vec3u,
}

@group(0) @binding(3) var<storage, read_write> dispatches: Dispatches;

fn groups_for(count: u32) -> vec3u {
    return vec3((count + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE, 1u, 1u);
}

@compute @workgroup_size(1)
fn size_polyline() {
    dispatches.polyline = groups_for(work.status.polyline_vertices);
}

@compute @workgroup_size(1)
fn size_items() {
    if task.direct != 0u {
        work.status.items = work.status.polyline_vertices;
        dispatches.items = groups_for(atomicLoad(&work.status.deferred));
        return;
    }
    let marks = work.words[task.mark_counts + work.status.polyline_vertices];
    atomicStore(&work.status.outcome.records, marks);
    work.status.items = select(0u, marks, marks <= task.mark_capacity);
    dispatches.items = groups_for(work.status.items);
}
