// Turns the step that each cell allows into cuts along one line, which is an index into `axes`.

// Cells are only moved when one of them needs this many steps.
const CROWDED = 12.0f;

// One step up to `range.x`, the runs of the line's `best` up to `range.y`, and one for the rest.
struct Cuts {
    range: vec2u,
    steps: u32,
    // The longest step of the first run and of the last.
    ends: vec2u,
    // The share of its allowed length that the fullest step takes.
    load: f32,
}

// About how many steps `cut` makes, if they may cross cells and if they are aligned.
fn estimates(line: u32) -> vec2f {
    var total = vec2(0.0);
    for (var cell = 0u; cell < CELLS; cell++) {
        let range = cell_range(line, cell);
        let steps = parameter(range.y - range.x) * axes[line].density[cell];
        total += vec2(steps.x, max(ceil(steps.y), 1.0));
    }
    return clamp(total, vec2(1.0), vec2(1e15));
}

// The fewest steps over a range, each `stretch` times as long as its cells' densities allow.
fn cut(line: u32, range: vec2u, aligned: bool, stretch: f32) -> Cuts {
    let axis = &axes[line];
    axis.best[CELLS] = vec2(0u);
    for (var first = CELLS - 1u; first < CELLS; first--) {
        let low = clamp(axis.breaks[first], range.x, range.y);
        var choice = vec2(~0u, 0u);
        var high = low;
        var density = 1.0;
        for (var last = first + 1u; last <= select(CELLS, first + 1u, aligned); last++) {
            let next = clamp(axis.breaks[last], range.x, range.y);
            density = select(density, max(density, axis.density[last - 1u][u32(aligned)] / stretch), next > high);
            high = next;
            // A GPU's division may be inexact, and a step of the whole length must stay possible.
            let step = select(max(u32(f32(ONE) / density), 1u), ONE, density == 1.0);
            let total = axis.best[last].x + ceiling(high - low, step);
            choice = select(choice, vec2(total, last), total <= choice.x);
        }
        axis.best[first] = choice;
    }

    // Walks the runs from the start.
    let singles = vec2(range.x, ONE - range.y);
    var cuts = Cuts(range, axis.best[0].x + u32(singles.x > 0u) + u32(singles.y > 0u), singles, 0.0);
    var step = 0u;
    var last = 0u;
    for (var cell = 0u; cell < CELLS; cell++) {
        let own = cell_range(line, cell);
        if cell == last {
            let best = axis.best[cell];
            last = best.y;
            let width = clamp(axis.breaks[last], range.x, range.y) - clamp(own.x, range.x, range.y);
            step = ceiling(width, max(best.x - axis.best[last].x, 1u));
            cuts.ends = select(cuts.ends, vec2(step), vec2(cuts.ends.x == 0u, step > 0u && singles.y == 0u));
        }
        let overlaps = vec3(range.x > own.x, own.y > range.y, range.y > own.x && own.y > range.x);
        let reaching = select(vec3(0u), vec3(singles, step), overlaps);
        let longest = max(reaching.x, max(reaching.y, reaching.z));
        cuts.load = max(cuts.load, axis.density[cell][u32(aligned)] * parameter(longest));
    }
    return cuts;
}

// Copies the line's last `cut` to a line of a plan.
fn keep_cuts(line: u32, cuts: Cuts, index: u32, planned: u32) {
    let axis = &axes[line];
    let is_pinned = u32(cuts.range.x > 0u);
    plans[index].lines[planned][0] = vec2(cuts.range.x, 1u);
    var count = is_pinned;
    var steps = is_pinned;
    for (var first = 0u; first < CELLS; first = axis.best[first].y) {
        let last = axis.best[first].y;
        let own = axis.best[first].x - axis.best[last].x;
        steps += own;
        // An empty run is overwritten by the next.
        plans[index].lines[planned][count] = vec2(clamp(axis.breaks[last], cuts.range.x, cuts.range.y), steps);
        count += u32(own > 0u);
    }
    plans[index].lines[planned][count] = vec2(ONE, cuts.steps);
    plans[index].steps[planned] = cuts.steps;
}

// Merges idle cells and halves crowded ones, so that the next bounds are tighter where it
// matters. Returns whether anything moved.
fn respace(line: u32) -> bool {
    let axis = &axes[line];
    var moved = false;
    for (var turn = 2u; turn < CELLS; turn++) {
        var idle = 0u;
        var fewest = HUGE;
        var crowded = 0u;
        var most = 0.0;
        // The width and density of the cell before.
        var before = vec2(0.0);
        for (var cell = 0u; cell < CELLS; cell++) {
            let own = vec2(parameter(axis.breaks[cell + 1u] - axis.breaks[cell]), axis.density[cell].y);
            let merged = select(HUGE, (before.x + own.x) * max(before.y, own.y), cell > 0u);
            idle = select(idle, cell - 1u, merged < fewest);
            fewest = min(fewest, merged);
            crowded = select(crowded, cell, own.x * own.y >= most);
            most = max(most, own.x * own.y);
            before = own;
        }
        let range = cell_range(line, crowded);
        if most < max(CROWDED, 1.5 * fewest) || range.y - range.x < 2u {
            break;
        }
        axis.density[idle].y = max(axis.density[idle].y, axis.density[idle + 1u].y);
        // The break between the idle pair moves to the middle of the crowded cell.
        let goal = crowded + u32(crowded < idle);
        for (var at = idle + 1u; at != goal;) {
            let next = select(at - 1u, at + 1u, at < goal);
            axis.breaks[at] = axis.breaks[next];
            axis.density[at].y = axis.density[next].y;
            at = next;
        }
        axis.breaks[goal] = (range.x + range.y) >> 1u;
        axis.density[goal].y = axis.density[crowded].y;
        moved = true;
    }
    return moved;
}
