//! Tridiagonal systems, cyclic or not, in linear time.
//!
//! Source: the Thomas algorithm, with the last unknown eliminated separately to close the cycle.

use crate::math::Blend;

/// `before·x[i − 1] + own·x[i] + after·x[i + 1] = value`, where indices wrap around.
#[derive(Clone, Copy)]
pub(super) struct Row<T> {
    pub before: f64,
    pub own: f64,
    pub after: f64,
    pub value: T,
}

/// Solves two or more rows without pivoting. A singular system gives values that are not finite.
pub(super) fn solve<T: Blend>(rows: &[Row<T>]) -> Vec<T> {
    let last = rows.len() - 1;
    // Each unknown as `value − next·x[i + 1] − wrap·x[last]`.
    let mut reduced = Vec::with_capacity(last);
    let (mut value, mut next, mut wrap) = (rows[0].value.zeroed(), 0.0, -1.0);
    for row in &rows[..last] {
        let pivot = row.own - row.before * next;
        value = row.value.minus(value.times(row.before)).over(pivot);
        (next, wrap) = (row.after / pivot, -row.before * wrap / pivot);
        reduced.push((value, next, wrap));
    }
    // Then as `value − wrap·x[last]` alone.
    let (mut value, mut wrap) = (value.zeroed(), -1.0);
    for entry in reduced.iter_mut().rev() {
        (value, wrap) = (
            entry.0.minus(value.times(entry.1)),
            entry.2 - entry.1 * wrap,
        );
        *entry = (value, 0.0, wrap);
    }
    let (row, before, after) = (rows[last], reduced[last - 1], reduced[0]);
    let known = before.0.times(row.before).plus(after.0.times(row.after));
    let end = row
        .value
        .minus(known)
        .over(row.own - row.before * before.2 - row.after * after.2);
    let others = reduced
        .iter()
        .map(|&(value, _, wrap)| value.minus(end.times(wrap)));
    others.chain([end]).collect()
}
