// Walks along a curve, taking nearly the longest certified chord at each step.
//
// One of the certify_*.wgsl files supplies `CERTIFICATE`, `takes`, `prepare` and `try_piece`.

// The first round takes whole curves at the tolerance that was asked for. A large certificate is
// compiled once for all rounds, since the loads that this saves are nothing beside it.
override FIRST_ROUND = false;

var<private> plan: Plan;

fn on_spans() -> bool {
    return !FIRST_ROUND && plan.level > 0u;
}

// Aims a little short, since a miss costs another trial.
const AIM = 0.98;
// Looks for a longer chord only if it promises this much more.
const WORTH_RETRYING = 1.12;
const MAX_TRIES = 5u;
// Large enough to hide nothing, small enough to square.
const FAR = 1e18;

struct Trial {
    // The square of the error over what is allowed. Zero out of view.
    excess: f32,
    // What rounding adds to the error, in tolerances. Zero out of view.
    rounding: f32,
}

struct Progress {
    header: u32,
    reached: f32,
    // The step that would have been tried next.
    step: f32,
    rounding: f32,
}

// A whole curve's record is short enough to keep in registers, and write once.
struct HeldSteps {
    first: vec4u,
    last: u32,
}

fn march(start: f32, end: f32, record: u32, record_words: u32) -> Progress {
    let max_steps = 2u * (record_words - 1u);
    var progress = Progress(0u, start, 1.0, 0.0);
    var pair = 0u;
    var held = HeldSteps();
    var previous_ideal = 0.0;
    // The longest step that passed and the shortest that failed. Each comes with the fourth root
    // of its excess, which grows about in step with the length.
    var good = vec2(0.0);
    var bad = vec2(2.0, 4.0);
    var good_rounding = 0.0;
    var tries = 0u;

    // The range is always in order. Asking keeps a uniform alone from deciding the loop.
    for (var budget = select(0u, params.trial_budget, start <= end); budget > 0u; budget--) {
        let rest = end - progress.reached;
        // A sliver of a last segment would have no reliable direction.
        let to_end = progress.step >= 0.9 * rest && bad.x > rest;
        let ticks = max(floor(min(progress.step, 0.9 * rest) * TICKS), 1.0);
        let step = select(decode_step(encode_step(ticks * (1.0 / TICKS))), rest, to_end);

        let trial = try_piece(progress.reached, step);
        let ratio = sqrt(sqrt(min(trial.excess, FAR)));
        // Nothing is shorter than a tick, so what remains of the error counts as rounding.
        if trial.excess <= 1.0 || step * TICKS <= 1.0 {
            good = vec2(step, min(ratio, 1.0));
            good_rounding = select(trial.rounding, 2.0 * ratio * ratio, trial.excess > 1.0);
        } else {
            bad = vec2(step, max(ratio, 1.001));
        }
        tries++;

        // Out of view there is no error to steer by.
        let between = select(
            good.x + (bad.x - good.x) * (1.0 - good.y) / (bad.y - good.y),
            sqrt(good.x * bad.x),
            CULLS && good.x > 0.0 && good.y == 0.0,
        );
        let ideal = select(between, good.x / max(good.y, 0.25), bad.x > 1.0);
        progress.step = ideal * select(AIM, 0.9 * AIM, good.x == 0.0 && tries > 2u);

        if good.x >= rest {
            progress.rounding = max(progress.rounding, good_rounding);
            progress.header |= FINISHED;
            break;
        }
        if good.x > 0.0 && (ideal < WORTH_RETRYING * good.x || tries >= MAX_TRIES) {
            let count = progress.header;
            if count == max_steps {
                break;
            }
            pair = select(encode_step(good.x), pair | (encode_step(good.x) << 16u), (count & 1u) != 0u);
            if on_spans() {
                cuts[record + 1u + count / 2u] = pair;
            } else {
                held.first = select(held.first, vec4(pair), vec4(count / 2u) == vec4(0u, 1u, 2u, 3u));
                held.last = pair;
            }
            progress.header++;
            progress.reached += good.x;
            progress.rounding = max(progress.rounding, good_rounding);
            // Curvature changes smoothly, so the last change of step predicts the next.
            progress.step *= select(1.0, clamp(ideal / previous_ideal, 0.7, 1.25), count > 0u);
            previous_ideal = ideal;
            good = vec2(0.0);
            bad = vec2(2.0, 4.0);
            tries = 0u;
        }
    }
    if !on_spans() {
        cuts[record + 1u] = held.first.x;
        cuts[record + 2u] = held.first.y;
        cuts[record + 3u] = held.first.z;
        cuts[record + 4u] = held.first.w;
        cuts[record + 5u] = held.last;
    }
    return progress;
}
