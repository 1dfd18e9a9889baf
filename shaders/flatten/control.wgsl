// Plans a round ahead of it, in one invocation: for a part that is too large to be dispatched whole,
// or that must agree with others.

@group(0) @binding(1) var<storage, read_write> status: Status;
@group(0) @binding(2) var<storage, read_write> arguments: Arguments;
// The f32 bits of the greatest coarseness that any part of the batch has asked for.
@group(0) @binding(3) var<storage, read_write> verdict: atomic<u32>;

// Where there are several parts, all must judge before any moves on.
@compute @workgroup_size(1)
fn judge() {
    let round = status.judged + 1u;
    atomicMax(&verdict, bitcast<u32>(wish_for(round, found_before(round))));
}

@compute @workgroup_size(1)
fn next_round() {
    let round = status.judged + 1u;
    let found = found_before(round);
    let wish = bitcast<u32>(wish_for(round, found));
    let plan = plan_with(found, bitcast<f32>(max(atomicMax(&verdict, wish), wish)));
    status.judged = round;
    begin_round(round, found, plan);
    status.rounds[round].is_judged = 1u;
    arguments.work = grid_for(select(plan.span_end - plan.first_span, params.curve_count, plan.level == 0u));
}
