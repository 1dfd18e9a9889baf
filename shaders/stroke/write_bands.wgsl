// Writes the ribs that `band.wgsl` has recorded.

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let vertex = id.x;
    if vertex >= work.status.polyline_vertices {
        return;
    }
    let record = task.records + RECORD_WORDS * vertex;
    let tag = work.words[record + 2u];
    var first = work.words[task.direct_counts + vertex];
    // A vertex on the other route has no range here, and its record is a window.
    if (tag & RIB_DRAWN) == 0u || (MIXED && work.words[task.direct_counts + vertex + 1u] == first) {
        return;
    }
    if MIXED {
        first += cut_before(vertex);
    }
    let point = vec3(polyline[vertex].position[0], polyline[vertex].position[1], view.plane_z);
    let offset = vec3(bitcast<vec2f>(vec2(work.words[record], work.words[record + 1u])), 0.0);
    let distance = from_wide(load_length(task.lengths, vertex)) * task.quantum;
    let path = task.first_path + (tag & RIB_PATH_MASK);
    let is_first = (tag & RIB_FIRST) != 0u;
    // A strip's first and last vertices are doubled.
    let count = 2u + u32((tag & (RIB_FIRST | RIB_LAST)) != 0u);
    for (var i = 0u; ; i++) {
        let side = select(-1.0, 1.0, i <= u32(is_first));
        write_vertex(first + i, point + offset * side, distance, side, path);
        // Mesa would run the body once more if the test came first.
        if i + 1u == count {
            break;
        }
    }
}
