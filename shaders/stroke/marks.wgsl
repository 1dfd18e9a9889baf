// Strokes marks of any kind, one to an invocation.

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    read_coarsening();
    if id.x >= deferred_mark_count() {
        return;
    }
    let mark = deferred_mark(id.x);
    if !begin_mark(mark) {
        return;
    }
    var least = 0u;
    if !has_flag(mark, EMPTY) {
        let ends = ends_of(mark);
        least = stroke_taper(ends.lead, ends.previous, mark, ends.trail);
    }
    store_count(mark, least);
}
