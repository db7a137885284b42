//! A lower bound on the crane's time. Handling, rows and bays add up, so each is bounded by itself.

use super::state::Timed;
use super::tour;

/// `relocations` is a lower bound on those still to come.
pub fn lower_bound(state: &Timed, relocations: usize) -> usize {
    if state.leaving() == 0 {
        return 0;
    }
    (state.leaving() + relocations) * state.site.times.handling
        + across_rows(state)
        + along_bays(state)
}

/// Each block that leaves is carried from its row to the lane, one block at a time, and the crane
/// must travel as far out again to fetch it. Only the way out to the crane's starting row is free.
fn across_rows(state: &Timed) -> usize {
    let row = |stack: usize| state.site.spots[stack].row as usize;
    let rows: usize = state.leavers().map(|block| row(state.yard.stack_of(block))).sum();
    let start = state
        .crane
        .map(|spot| spot.row as usize)
        .or_else(|| state.yard.due_stacks().map(row).max());
    state.site.times.per_row * (2 * rows).saturating_sub(start.unwrap_or(0))
}

/// The larger of two bounds on the travel between bays. A *tour* visits some blocks' starting bays,
/// period by period.
///
/// 1. A block that is not blocking is first lifted where it stands, in its own period. So the crane
///    travels at least the shortest tour of those blocks.
/// 2. Without ties it travels at least the shortest tour of all blocks. Moving a block to another
///    bay can shorten the tour, but the crane must carry it there and return to the dig, and by the
///    triangle inequality that costs at least what it saves. With ties the crane may skip the
///    return, and first retrieve another due block. It can do so once for each block but the last
///    of a period, and each time saves at most a round trip between the furthest bays.
fn along_bays(state: &Timed) -> usize {
    let Timed { yard, site, .. } = state;
    let bays = site.spots.iter().map(|spot| spot.bay);
    let (low, high) = (bays.clone().min().unwrap_or(0), bays.max().unwrap_or(0));
    if low == high {
        return 0;
    }
    let time = |periods: &[Vec<u32>]| {
        tour::shortest(&site.times, state.crane.map(|spot| spot.bay), periods).time
    };
    let periods = state.bays_by_period(|_| true);
    let whole = time(&periods);
    let interruptions = state.leaving() - periods.len();
    if interruptions == 0 {
        return whole;
    }
    let fixed = time(&state.bays_by_period(|block| !yard.is_blocking(block)));
    fixed.max(whole.saturating_sub(interruptions * 2 * site.times.along(low, high)))
}
