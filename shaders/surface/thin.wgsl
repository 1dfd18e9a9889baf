// Takes steps out of a plan when room is short, and bounds the error that results.
//
// A frame has one level of thinning. A line is thinned from its own runs alone, with integers, so
// both sides of an edge still agree. No line falls below two steps, so no flag of a side changes.

// Past this, a density may have been clamped on its way here.
const MAX_DENSITY = 1e7f;

// A line keeps `times / 2^shift` of its steps.
struct Rule {
    times: u32,
    shift: u32,
    // Each run is thinned by itself and none is lost, so its certificate holds for longer steps.
    keeps_runs: bool,
}

// Eight grades halve the steps. Keeping runs saves little on small patches, so every other level
// merges them, at twice the steps. The last leaves two steps a line.
fn rule_of(level: u32) -> Rule {
    let is_last = level == LEVELS - 1u;
    let keeps_runs = level % 2u == 1u && !is_last;
    let rank = (level + 1u) / 2u;
    let steep = rank + rank * rank / 12u;
    let grade = select(max(steep, 8u) - 8u, steep, keeps_runs);
    return Rule(select(16u - grade % 8u, 0u, is_last), 4u + grade / 8u, keeps_runs);
}

fn kept_steps(rule: Rule, steps: u32) -> u32 {
    return ceiling(steps * rule.times, 1u << rule.shift);
}

struct Thinned {
    steps: u32,
    // The longest step, and the most by which a run's steps have grown.
    longest: f32,
    growth: f32,
}

// Works out a line at a coarser level, and puts that in the plan if it `commits`.
fn thin(index: u32, line: u32, rule: Rule, commits: bool) -> Thinned {
    let steps = plans[index].steps[line];
    let fewest = min(steps, 2u);
    let merged = max(kept_steps(rule, steps), fewest);
    // The one cut that is left of many is better in the middle than at the end of some run.
    let most_before_last = select(merged - 1u, 0u, merged == 2u && steps > 2u);
    // The strips along the edges are certified to the depth that they have, and no deeper.
    let keeps_ends = rule.keeps_runs && line >= GRID_LINE && params.uniform_steps == 0u;
    var found = Thinned(0u, 0.0, 1.0);
    // Each is a tick and a count of steps. Writing can get one run ahead of reading.
    var start = vec2(0u);
    var run = plans[index].lines[line][0];
    var following = plans[index].lines[line][1];
    var before = vec2(0u);
    var kept = vec2(0u);
    var read = 1u;
    var written = 0u;
    for (var turn = 0u; turn < MAX_RUNS && before.y < steps; turn++) {
        let size = run - start;
        let first = vec2(size.x / size.y, 1u);
        var end = select(run, run - first, run.y == steps && before.y + 1u < steps && keeps_ends);
        end = select(end, first, before.y == 0u && keeps_ends);

        let nearest = (end.y * rule.times + (1u << (rule.shift - 1u))) >> rule.shift;
        let shared_out = select(min(nearest, most_before_last), merged, end.y == steps);
        let own = max(kept.y + kept_steps(rule, end.y - before.y), select(0u, fewest, end.y == steps));
        let count = select(shared_out, own, rule.keeps_runs);
        if count > kept.y {
            let step = ceiling(end.x - kept.x, count - kept.y);
            let growth = f32(step) / f32(ceiling(size.x, size.y));
            found = Thinned(count, max(found.longest, parameter(step)), max(found.growth, growth));
            kept = vec2(end.x, count);
            if commits {
                plans[index].lines[line][written] = kept;
                plans[index].steps[line] = count;
            }
            written++;
        }
        before = end;
        if end.y == run.y {
            read = min(read + 1u, MAX_RUNS - 1u);
            start = run;
            run = following;
            following = plans[index].lines[line][read];
        }
    }
    return found;
}

// The lines that a patch's mesh is made from.
fn line_count(index: u32) -> u32 {
    return select(GRID_LINE, GRID_LINE + 2u, plans[index].interior == GRID);
}

// Thins every line of a patch. Returns a bound on its error in tolerances, or HUGE if there is none.
fn thin_patch(index: u32, rule: Rule) -> f32 {
    var growth = 1.0;
    var is_changed = false;
    // The most that any triangle spans in u and in v, and a thinned edge's longest step in allowed ones.
    var spans = vec2(0.0);
    var edges = 0.0;
    var densest = 0.0;
    for (var line = 0u; line < line_count(index); line++) {
        let steps = plans[index].steps[line];
        let found = thin(index, line, rule, true);
        let is_side = line < GRID_LINE;
        let span = select(found.longest, 0.0, is_side && has(index, line % 4u, POLE));
        let density = select(0.0, plans[index].densities[line], is_side && steps > 1u);
        growth = max(growth, found.growth);
        is_changed |= found.steps != steps || found.growth > 1.001;
        spans = max(spans, select(vec2(0.0, span), vec2(span, 0.0), line % 2u == 0u));
        densest = max(densest, density);
        edges = max(edges, min(density, MAX_DENSITY) * span);
    }
    let inside = vec2(plans[index].densities[GRID_LINE], plans[index].densities[GRID_LINE + 1u]);
    let loads = min(inside, vec2(MAX_DENSITY)) * spans;
    let anyhow = max(max(0.5 * dot(loads, loads), edges * edges), 1.0);
    let is_sure = max(densest, max(inside.x, inside.y)) < MAX_DENSITY;
    let in_space = 1.001 * select(select(HUGE, anyhow, is_sure), growth * growth, rule.keeps_runs);
    // A point that moves towards the eye is magnified the more.
    let nearing = in_space * length(params.gauge.field.xyz);
    let in_view = select(HUGE, in_space / max(1.0 - nearing, 0.5), nearing < 0.5);
    return select(select(1.0, in_view, is_changed), HUGE, plans[index].shortfall > 1.0);
}
