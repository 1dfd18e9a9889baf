// Reads the marks that `cut` made, and finds how each meets its neighbours.


@group(0) @binding(8) var<storage> marks: array<Mark>;

fn has_flag(mark: u32, flag: u32) -> bool {
    return (marks[mark].flags & flag) != 0u;
}

// Both marks ask this of the same stored values, so they agree on whether the strip goes on.
fn leads_into_next(mark: u32) -> bool {
    return mark < work.status.marks - 1u
        && has_flag(mark, OPEN_END)
        && has_flag(mark + 1u, OPEN_START)
        && marks[mark].distances.y == marks[mark + 1u].distances.x;
}

fn taper_of(index: u32) -> Taper {
    return Taper(
        marks[index].curve,
        marks[index].range,
        marks[index].distances,
        marks[index].factors,
    );
}

struct MarkEnds {
    lead: u32,
    trail: u32,
    // The mark that a join comes from.
    previous: u32,
}

fn ends_of(index: u32) -> MarkEnds {
    let flags = marks[index].flags;
    let across_seam = flags & MARK_INDEX_MASK;
    let seam_flags = marks[across_seam].flags;
    let closes = (flags & SEAM_START) != 0u && (seam_flags & SEAM_END) != 0u;
    let is_closed = (flags & SEAM_END) != 0u && (seam_flags & SEAM_START) != 0u;
    let previous = select(max(index, 1u) - 1u, across_seam, closes);

    var lead = select(LEAD_BUTT, LEAD_CAP, (flags & CAP_START) != 0u);
    if closes {
        lead = LEAD_SEAM;
    } else if leads_into_next(index - 1u) {
        lead = select(LEAD_JOIN, LEAD_SMOOTH, marks[previous].curve == marks[index].curve);
    }
    let trail = select(TRAIL_BUTT, TRAIL_CAP, (flags & CAP_END) != 0u && !is_closed);
    return MarkEnds(lead, select(trail, TRAIL_CHORD, leads_into_next(index)), previous);
}

fn begin_mark(index: u32) -> bool {
    return begin_item(index, direct_before(first_vertex_of(marks[index].curve)));
}
