//! The numbers that trade quality against time and memory: shares of a round, step schedules,
//! temperatures and size limits. Each group says how its values were chosen.
//!
//! Other numbers live where they are used:
//!
//! - What each step counts as *work*, in estimated nanoseconds, is in `runtime/work.rs`.
//! - Trained weights are in the `weights.rs` beside each rule.
//! - Constants of a data layout, of a published method or of one formula stay beside that code.
//!
//! Few values here can make a bound or a proof false. Each condition that one must meet is asserted
//! at compile time, beside the code that relies on it. Tune on freshly generated yards, never on a
//! benchmark's.

use crate::runtime::AdamRates;

/// The step schedule of one subgradient ascent over histories.
#[derive(Clone, Copy)]
pub struct StepSchedule {
    /// Each fills the table once, and then takes `HISTORIES.steps_per_iteration` steps.
    pub iterations: usize,
    /// The step size, in relocations, falls from the first to the last.
    pub first_step: f32,
    pub last_step: f32,
    /// A move gets a multiplier of its own once more than this part of a stack forces it.
    pub listing_flow: f32,
}

/// The networks of a live yard's rule that a stage trains, on the traffic in which they matter.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    WholeRule,
    Forecast,
    ChosenOrder,
    /// The forecast's network again, with surges and closed gates among the traffic.
    UnsteadyFlow,
}

/// One stage in the training of a live yard's rule.
pub struct Stage {
    pub subject: Subject,
    pub rounds: usize,
    /// The step size falls from this to 0.
    pub first_step: f32,
    /// A stack is e times less likely to be drawn for each such rise in its score. It falls from the
    /// first round to the last.
    pub first_temperature: f32,
    pub last_temperature: f32,
    /// A flow is played for at least this many events, or for the most that any is.
    pub fewest_events: f32,
}

/// Declares a struct and its one constant together, so that a value stands beside its meaning.
macro_rules! settings {
    ($($(#[$doc:meta])* $constant:ident: $name:ident {
        $($(#[$meaning:meta])* $field:ident: $kind:ty = $value:expr,)*
    })*) => {$(
        $(#[$doc])*
        pub struct $name { $($(#[$meaning])* pub $field: $kind,)* }
        pub const $constant: $name = $name { $($field: $value,)* };
    )*};
}

settings! {
    /// How the driver shares out the time, in every variant.
    ///
    /// The proving percent follows from the aim that `solve` proves what `exact` proves in a
    /// tenth of its limit, with a margin. The rest were set by hand, by the proofs and the mean
    /// relocations in one second on generated yards.
    SCHEDULE: Schedule {
        /// The exact search's work in the first proving round, and its growth from one to the next.
        first_proof: u64 = 100_000,
        proof_growth: u64 = 3,
        /// The part of `solve`'s time that may go to proving rounds.
        proving_percent: u64 = 12,
        /// No proving round of `solve` is so long that fewer than this many would fit in that part.
        fewest_proving_rounds: u64 = 4,
        /// In a proving round, the Lagrangian bound takes its share of this many times the round's
        /// work.
        bounding_per_proof: u64 = 3,
        /// The same when a proof is far.
        far_bounding_per_proof: u64 = 9,
        /// Once branching has begun, a proving round gives these percents of its work to deepening,
        /// to branching and to the plan.
        deepening_percent: u64 = 20,
        branching_percent: u64 = 300,
        branching_plan_percent: u64 = 40,
        /// A proof is far if it is predicted to need this many times the current round.
        /// That is so at a gap of 3 or more, once a whole round has refuted no limit.
        far_proof_factor: u64 = 3,
        /// The work on the plan in a proving round, in percent of the exact search's.
        near_plan_percent: u64 = 25,
        far_plan_percent: u64 = 200,
        /// To predict a proof, each limit of deepening is taken to cost this many times the last.
        /// True growth is steeper, but better plans also close the gap from above.
        work_growth_per_limit: f64 = 1.4,
        least_work_per_limit: u64 = 25_000,
        /// The work of the first improving round: short where that may settle the yard, as on an
        /// easy bay, and long elsewhere.
        first_round: u64 = 400_000,
        long_round: u64 = 250_000_000,
        round_growth: u64 = 4,
        /// A round takes all that is left once that is less than this many times its size.
        last_round_factor: u64 = 16,
        /// A plan this close to the bound may well meet it, however large the yard.
        near_bound: usize = 8,
        /// Up to each gap, the percent of an improving round that goes to deepening.
        deepening_percents: [(usize, u64); 4] = [(2, 35), (4, 15), (8, 4), (usize::MAX, 1)],
        /// The same for branching, which finds plans too.
        branching_percents: [(usize, u64); 4] = [(3, 85), (4, 70), (6, 15), (10, 2)],
        /// For finding a plan that is as cheap as the exact search's, and tidier.
        tidying_work: u64 = 20_000_000,
        /// Shorter rounds, and shorter searches under other rules, run on one thread.
        least_work_for_threads: u64 = 2_000_000,
        least_delegated_work_for_threads: u64 = 16_000_000,
    }

    /// Which search gets how much of a round, for distinct blocks.
    ///
    /// Set by hand, by the mean relocations in one second on generated yards of many shapes.
    DISTINCT: Distinct {
        /// The greedy passes may take one part in this many of the work.
        work_per_first_passes: u64 = 40,
        narrowest_beam: usize = 15,
        beam_percent: u64 = 30,
        roomy_beam_percent: u64 = 8,
        /// A plan is nearly solved if its gap is at most this, and is small beside its moves.
        nearly_solved_gap: usize = 40,
        nearly_solved_moves_per_gap: usize = 40,
        retune_percent: u64 = 40,
        /// From this many stacks, local changes matter less than the rule's weights.
        wide: usize = 300,
        /// A *setup* is the work of loading a plan into the annealer. In a round of fewer setups
        /// than the first number annealing gains nothing, and under the second little.
        setups_too_short_to_anneal: u64 = 8,
        setups_short_for_annealing: u64 = 200,
        /// Deepening is quick within this gap to `Bound::Combined`, or on a plan of this many moves.
        /// Only there does the gap to the best bound tell how long a proof takes.
        provable_gap: usize = 6,
        provable_plan: usize = 68,
    }

    /// The same for equal priorities, and chosen in the same way.
    TIES: Ties {
        work_per_first_passes: u64 = 20,
        beam_percent: u64 = 60,
        /// The digs that the beam tries at a node, and the landings for each.
        beam_digs: usize = 3,
        beam_landings: usize = 3,
        retune_percent: u64 = 15,
        /// In a round too short for this many runs, annealing does little.
        fewest_annealing_runs: u64 = 8,
        setups_per_annealing_run: u64 = 16,
        /// When equals are put in a new order, a dig with blockers is delayed by about 1. A block
        /// on top goes almost at once, and a relocated one first, so that it can land on its
        /// equals.
        relocated_delay: f32 = 0.001,
        unmoved_delay: f32 = 0.01,
    }

    /// The same without the restriction, and chosen in the same way. The limits keep a step short.
    UNRESTRICTED: Unrestricted {
        /// The restricted start gets at least the work of this many annealing steps for each move.
        start_steps_per_move: f64 = 1.0,
        /// If the whole search could afford only this many, the start gets the most that it may.
        /// With twice as many it gets a quarter of the search, and so on.
        fewest_steps_per_move: f64 = 6.0,
        most_start_percent: u64 = 88,
        setups_too_short_to_anneal: u64 = 4,
        /// Blocks plus stacks. The exact search holds a copy of the yard for each move.
        largest_provable: usize = 1000,
        /// The blocks of a peel that compete for stacks. Leaving the others out only lowers its
        /// cost.
        most_rivals: usize = 10,
        /// The peeling bound gives up on a yard, and does not rule it out, after this many peels.
        most_peels: u64 = 100_000,
        /// It also gives up with more slack than this, since each unit may be a level of recursion.
        most_slack: usize = 250,
    }

    /// The same for the crane's time, by its mean on generated blocks. The limits keep a choice
    /// short.
    CRANE: Crane {
        retune_percent: u64 = 10,
        /// In typical moves. The end is cold enough to tell one row from the next.
        temperatures: (f32, f32) = (0.28, 0.005),
        setups_per_annealing_run: u64 = 3,
        /// The stacks that annealing tries in one bay.
        rows_tried: usize = 16,
        /// How often it tries another bay too, although that is no shortcut.
        away_chance: f32 = 0.1,
        /// How often it starts from a block that moves more than once.
        repeater_chance: f32 = 0.3,
        /// In a wider bay, the rule scores only this many stacks around the source, unless all are
        /// full.
        widest_scan: usize = 48,
        /// Once some stack has room, it scores no more bays than this on either side.
        furthest_scan: usize = 8,
        /// The stacks that it scores once time is up, and a plan must be finished all the same.
        hurried_scan: usize = 6,
        /// With more blocks than this in the mean stack, Min-Max supplies the plan to beat.
        tall_stack: usize = 16,
        /// The due stacks of a bay that it compares for each dig.
        digs_compared: usize = 16,
        /// In blocks.
        largest_provable: usize = 40,
    }

    /// The annealer for restricted moves.
    ///
    /// Set by hand, one value at a time, by the mean relocations on generated yards.
    ANNEALING: Annealing {
        /// How often a step starts from a block that moves more than once.
        repeater_chance: f32 = 0.75,
        /// How often it forces that block. The other steps only tighten the fit of what is there.
        force_chance: f32 = 0.9,
        /// A step that takes more blocks than this out of the plan hardly ever gets them all back
        /// in.
        most_dropped: usize = 6,
        /// The destinations compared for a forced block: the root of the width, within these
        /// limits.
        fewest_samples: usize = 3,
        most_samples: usize = 16,
        /// A destination's score counts evictions, and adds these: for noise, a σ far from the
        /// block, evicting blocks that came earlier, landing blocking, and each typical move of
        /// extra cost.
        force_noise: f32 = 0.7,
        force_loose_fit: f32 = 1.0,
        force_undercut: f32 = 0.2,
        force_blocking: f32 = 2.0,
        force_detour: f32 = 3.0,
        /// Where landing well would evict more earlier blocks than this, the block lands blocking.
        deepest_undercut: u32 = 3,
        /// How often a bad stack that fits is passed over, so that the same route is not always
        /// found.
        skip_chance: f32 = 0.2,
        /// Where moves differ in cost, a route's stacks are ranked by cost plus these, in typical
        /// moves.
        route_loose_fit: f32 = 0.25,
        route_blocking: f32 = 1.0,
        /// No longer route is sought, which bounds the recursion.
        longest_route: usize = 64,
        /// The changes read to find what lies under a stack's top, which keeps a step short.
        look_back: usize = 12,
        /// From this many stacks, hints suggest a few to try. A narrower yard lists them all, so it
        /// must not pass the annealer's `MOST_LISTED`, which `search/anneal/shortlist.rs` asserts.
        narrowest_with_hints: usize = 25,
        suggestions: usize = 6,
        /// The hints have this many periods, or up to twice as many. More are slower to refresh.
        hint_periods: usize = 32,
        /// A block for which under about one stack in this many could be good is mostly offered bad
        /// ones.
        scarcity: i32 = 16,
    }

    /// How that annealer seeks a route for a block. Chosen with `ANNEALING`.
    ROUTING: Routing {
        /// Bad stacks tried for one move, and for one block's whole route beyond its shortest
        /// descent.
        branches_per_move: usize = 3,
        spare_branches: usize = 4,
        /// How often the blocks are routed in random order, and not earliest first.
        shuffle_chance: f32 = 0.4,
        /// Added to a stack's rank.
        noise: f32 = 0.1,
    }

    /// The annealer for unrestricted moves.
    ///
    /// Tuned by simultaneous perturbation, for the mean relocations in a fixed time on generated
    /// tall bays. The temperatures were then set by hand, on wide and narrow yards too.
    EARLY_MOVES: EarlyMoves {
        /// How often a step seeks a block that moves more than it must, and the draws that it may
        /// take.
        extra_move_chance: f32 = 0.6,
        most_picks: usize = 16,
        /// It takes out a neighbour in time from the block's own stack, and from this many others.
        other_neighbours: usize = 2,
        /// How often it forces its block.
        force_chance: f32 = 0.55,
        /// How often a block that could remain where it started is forced to.
        remain_chance: f32 = 0.65,
        /// How often a move is made in the last period that allows it.
        late_chance: f32 = 0.8,
        /// How often a block with equals gets a new time of retrieval.
        redraw_chance: f32 = 0.5,
        /// A step with more blocks out, or more in the forced block's way, hardly ever succeeds.
        most_unrouted: usize = 12,
        most_evictions: u32 = 7,
        /// The landings compared for a forced block.
        samples: usize = 15,
        /// Their score counts evictions, and adds these: for noise, and for landing at the height
        /// limit and not on the ground.
        force_noise: f32 = 0.6,
        force_height: f32 = 8.0,
        /// A route's landings are scored by their height, as a part of the limit, plus this noise.
        route_noise: f32 = 0.5,
        /// A wider yard is looked at through a random range of this many stacks.
        widest: usize = 128,
        /// No longer route is sought, which keeps a step short.
        longest_route: usize = 40,
        /// A run starts cold if it has up to the first of these steps for each move, and hot from
        /// the second. Temperatures are in relocations.
        steps_per_move: (f32, f32) = (12.0, 150.0),
        first_temperatures: (f32, f32) = (0.1, 0.75),
        last_temperature: f32 = 0.06,
    }

    /// How much of a search the Lagrangian bounds get, and how the two forms share that.
    ///
    /// Set by hand, by the bound reached in a fixed number of steps on generated yards.
    LAGRANGIAN: Lagrangian {
        /// The most that they take of a round, and of a whole search.
        most_percent: u64 = 35,
        /// Beyond this gap, the form over histories gets only this percent of that.
        far_gap: usize = 10,
        far_percent: u64 = 45,
        /// The form on first moves takes up to one part in this many of their share.
        work_per_first_moves: u64 = 3,
        /// Beside the form over histories it takes far less, and is there in case that one is slow.
        work_per_spare_first_moves: u64 = 15,
        /// The form over histories starts once its first ascent fits in this many rounds' shares.
        shares_per_first_ascent: u64 = 4,
    }

    /// The Lagrangian bound on first moves. Chosen with `LAGRANGIAN`.
    FIRST_MOVES: FirstMoves {
        /// An ascent takes no more subgradient steps than this.
        enough_steps: u64 = 70,
        first_multiplier: f32 = 1.2,
        /// The step size, in relocations, falls from the first to the last.
        first_step: f32 = 0.2,
        last_step: f32 = 0.005,
        /// A stack is divided among the choices that are within this many step sizes of its best.
        spread: f32 = 0.7,
        /// It is divided in portions of this size, rounded at random, which keeps them few.
        portion: f32 = 0.25,
        adam: AdamRates = AdamRates { momentum: 0.6, memory: 0.95, damping: 0.3 },
        /// 128 MiB of table.
        most_rows: usize = 1 << 22,
        /// Where classes must be merged into fewer than this, the bound is no better than the
        /// quick ones.
        fewest_classes: usize = 48,
    }

    /// The Lagrangian bound over histories.
    ///
    /// Tuned with `BRANCHING`, by simultaneous perturbation and then by hand, for the work that
    /// proofs take on generated tall bays.
    HISTORIES: Histories {
        /// The ascents before any branching. The short one settles easy bays, and suits wide yards.
        root_schedules: [StepSchedule; 2] = [
            StepSchedule { iterations: 12, first_step: 0.2, last_step: 0.004, listing_flow: 0.12 },
            StepSchedule { iterations: 30, first_step: 0.06, last_step: 0.002, listing_flow: 0.05 },
        ],
        /// Where the work is short, the first of them may have as few iterations as this.
        fewest_iterations: usize = 6,
        first_multiplier: f32 = 1.5,
        /// A stand-in costs 1 less its base multiplier, but may save a stack several moves. So the
        /// lowest is under 0, or stacks would use stand-ins that no plan has, and weaken the bound.
        /// `histories/table.rs` asserts that the two limits lie under 30 apart.
        lowest_multiplier: f32 = -4.0,
        highest_multiplier: f32 = 12.0,
        steps_per_iteration: usize = 8,
        /// At 1 the step size falls geometrically. Over 1, the steps stay long for more of an ascent.
        schedule_power: f32 = 1.7,
        adam: AdamRates = AdamRates { momentum: 0.77, memory: 0.9, damping: 0.05 },
        /// A base multiplier moves by this part of a step.
        base_step: f32 = 0.2,
        /// A pull down on each listed multiplier, so that a move which nothing uses is dropped in
        /// the end.
        decay: f32 = 0.0004,
        /// In step sizes: how near two choices must be for a stack to be divided between them, and
        /// how far over the base a newly listed multiplier starts.
        margin: f32 = 1.0,
        listing_rise: f32 = 0.4,
        /// A transition is shortlisted if it costs a stack less than this many relocations over its
        /// cheapest way, plus so many step sizes.
        least_reach: f32 = 0.1,
        reach_per_step: f32 = 4.0,
        /// A stack is sent through the shortlist in this many parts.
        parts: usize = 128,
        /// The flows that branching goes by are the mean of this many iterations.
        averaged_iterations: usize = 6,
        /// Of blocks, and of stacks. The next four limit the memory. On a larger yard they cut off
        /// so much that the form on first moves does better.
        most_blocks: usize = 1200,
        most_moves: usize = 8000,
        /// Listed moves times blocks.
        most_rows: usize = 4_000_000,
        most_close_transitions: usize = 500_000,
        most_decisions: usize = 200_000,
    }

    /// Branch and bound on that bound. Chosen with `HISTORIES`.
    BRANCHING: Branching {
        node_schedule: StepSchedule =
            StepSchedule { iterations: 12, first_step: 0.035, last_step: 0.0025, listing_flow: 0.03 },
        beam_width: usize = 30,
        /// The gain that is predicted for one side of a branch is
        /// `flow^flow_power * sqrt(contrast * exp(-earliness * period / blocks))`, where `flow` is
        /// what that side shuts out.
        flow_power: f32 = 0.7,
        earliness: f32 = 1.5,
        /// The contrast is the difference between the mean multipliers that the two sides force,
        /// plus this times the difference between their mean σ, as a part of all blocks.
        sigma_contrast: f32 = 0.4,
        /// A branch's score is the product of its two predicted gains, times the product of its
        /// two relative pseudocosts to this power. One that scores under the least is not used.
        pseudocost_power: f32 = 1.3,
        least_score: f32 = 1e-4,
        /// One lucky branch should not decide a pseudocost. So each starts with a made-up branch
        /// that predicted this gain and did as well as the average. If a real one then predicts as
        /// much again and does three times as well, the pseudocost is twice the average.
        prior_gain: f32 = 0.1,
        /// An ascent that closes its node stops early, so its gain counts as this much more. No
        /// gain counts as more than the highest.
        closing_bonus: f32 = 0.2,
        highest_gain: f32 = 1.0,
        /// For the open nodes. The threads' tables get half as much.
        most_bytes: usize = 256 << 20,
    }

    /// Limits on the exact searches and their bounds. They follow from memory and the call stack.
    PROOFS: Proofs {
        /// A relaxation recurses once per blocking block, so it is not tried with more than this.
        most_blocking: usize = 400,
        /// The work after which it gives up on a yard, and does not rule it out.
        work_per_question: u64 = 2_000_000,
        /// The subtrees into which a search is split, so that all threads finish together.
        prefixes_per_thread: usize = 32,
        /// 256 MiB of transposition table. While it grows, the old one is held as well.
        most_buckets: usize = 1 << 23,
        /// Less than the work that it takes to fill a bucket.
        work_per_bucket: u64 = 1500,
        /// LB4's insertions per block. It is exact for up to 127 blockers, or up to 64 stacks.
        lb4_work_per_block: usize = 64,
    }

    /// The greedy rules, their retuning and the beam. Set by hand, by timing them on generated
    /// yards.
    GREEDY: Greedy {
        /// Up to this width the tuned rule scores every stack.
        widest_scan: usize = 128,
        /// In a wider yard with few good stacks nearby, it also scores this many groups of 16.
        window_groups: usize = 64,
        /// With ties it compares this many due stacks for each dig, each to this depth.
        digs_compared: usize = 16,
        deepest_dig: usize = 24,
        /// An equal σ is good, so it counts as this much later than the block.
        equal_gap: f32 = 0.25,
        /// Greedy1's search is exponential, so it sees this many blockers and tries this many
        /// landings.
        greedy1_blockers: usize = 16,
        greedy1_placements: usize = 2000,
        /// Retuning changes the weights by between this and a tenth of it.
        largest_spread: f32 = 0.25,
        /// The part of the plan that it has fixed by its end. The rest rarely has anything to gain.
        retuning_reach: f64 = 0.45,
        /// In larger yards, rollouts meet too late for remembering them to pay.
        largest_memo_yard: usize = 400,
        /// One move rarely raises the lower bound by this much.
        safe_gap: usize = 3,
        /// A level of the beam with more work than this is sure to be worth threads.
        long_level: u64 = 1_000_000,
    }

    /// The evolution strategy of `make weights`. Set by hand, by the weights that it ends with.
    TRAINING: Training {
        /// The weight sets compared in a round, and the blocks in the fresh yards that they are run
        /// on.
        candidates: usize = 48,
        blocks_per_round: usize = 7000,
        tied_blocks_per_round: usize = 5000,
        /// How far the candidates lie from their mean at first, and how fast that adapts.
        first_spread: f32 = 0.25,
        shape_rate: f32 = 0.04,
    }

    /// The live yard. Set by hand, and checked by the relocations on generated streams.
    LIVE: Live {
        /// The events from which the traffic's habits are judged, and those that give its inflow.
        remembered_events: usize = 512,
        inflow_events: usize = 32,
        /// Each habit starts as if this many events had shown trucks on time, and this rank.
        assumed_events: f32 = 8.0,
        assumed_arrival_rank: f32 = 0.6,
        /// The rule scores every stack of a group this wide. Of a wider one it scores this many of
        /// the good stacks, of the tied and of the blocking.
        widest_bay: usize = 64,
        shortlisted_per_fit: usize = 8,
        /// For the forecast it also scores others, drawn at random, up to these limits.
        most_sampled_stacks: usize = 256,
        most_sampled_boxes: usize = 400,
        /// In a yard with more open stacks than that, the scan takes its share of the time, and the
        /// boxes are out of the cache.
        most_boxes_if_wider: usize = 160,
        /// With no more boxes per stack than this, on average, an empty stack is not worth a risk.
        few_boxes_per_stack: f32 = 1.3,
        /// A yard counts as half mature after this many pickups.
        pickups_for_maturity: f32 = 100.0,
        /// A caller is given no forecast before this many.
        fewest_pickups_to_tell: u64 = 20,
        /// Numbers that are kept for the windows of boxes yet to come.
        later_windows: usize = 64,
        /// With a crane: the rows that a typical blocker crosses, and the most relocations that
        /// another bay is taken to save.
        rows_per_relocation: usize = 2,
        most_saved: f32 = 1.5,
        /// A bay is roomy with this many stacks' worth of free slots. Each that it lacks costs a
        /// box that comes to it this many trips to the next bay.
        roomy_bay: f32 = 1.5,
        crowding: f32 = 1.0,
    }

    /// A live yard's guard. Set by hand, by the relocations on generated streams.
    GUARD: Guarding {
        /// The most stacks of a group that a shadow has. Saved yards depend on this number.
        widest_shadow: usize = 256,
        /// A shadow's relocations fade by a factor of e over this many pickups, or this many for each
        /// of its boxes.
        remembered_pickups: f64 = 4000.0,
        remembered_turnovers: f64 = 4.0,
        /// Luck is judged as if this many more relocations had been counted, and this many for each
        /// box. A yard's first filling is only one throw of the dice, however many boxes it has.
        assumed_relocations: f64 = 100.0,
        assumed_per_box: f64 = 4.0,
        /// In units of that luck: a clear lead, and the most that our rule may have to make up.
        clear_lead: f64 = 1.0,
        most_arrears: f64 = 1.2,
    }

    /// How far a live yard's rule goes by the windows. Set by hand, by the relocations on generated
    /// streams; training it with the rule did worse. Train the rule again after a change.
    RELIANCE: Reliance {
        /// It falls from 1 by the sum of these, each times its habit, less the margin.
        per_straying: f32 = 6.0,
        per_unannounced: f32 = 2.5,
        per_forecast_gain: f32 = 7.0,
        margin: f32 = 0.3,
        most_with_times: f32 = 0.65,
    }

    /// A live yard's forecast. Set by hand, and checked by the relocations on generated streams.
    FORECAST: Forecasting {
        /// A mean dwell time is within a factor of two of this many of the shortest bins.
        units_per_dwell: f32 = 32.0,
        /// A shorter mean dwell time, in any unit, means that the clock stands still.
        shortest_dwell: f64 = 1e-12,
        /// A factor is held to its prior as if by this many pickups. For a label that seems to say
        /// nothing it is the second number.
        prior_pickups: f32 = 3.0,
        most_prior_pickups: f32 = 60.0,
        /// Differences between kinds are put down to luck up to this many standard deviations.
        lucky_deviations: f32 = 1.5,
        /// The prior of a bin along time is no less than this share of the usual factor.
        least_prior: f32 = 0.5,
        most_label_values: usize = 256,
        /// A cohort arrives within this many of the shortest bins. Only the latest are told apart.
        units_per_cohort: f64 = 4.0,
        most_cohorts: usize = 64,
        /// Boxes that came this many mean dwell times apart are half as close as those that came at once.
        close_arrivals: f32 = 0.03,
        /// Company counts in full once the forecast's error is this large.
        error_for_company: f32 = 0.35,
        /// A value or a cohort of which no box has left counts as slow once a box has stayed about
        /// this many mean dwell times.
        overdue_dwells: f32 = 2.5,
        /// A refit comes this many times in the yard's worth of events, or after this share of the
        /// pickups that are remembered; but only after this many events.
        refits_per_yard: usize = 8,
        early_batch: f64 = 0.25,
        fewest_events: usize = 4,
        /// The past fades by a factor of e over this many pickups, or in a large yard over this many
        /// for each box.
        remembered_pickups: f64 = 4000.0,
        remembered_turnovers: f64 = 4.0,
        /// The forecast's error is a mean over this many pickups, or the yard's worth. Habits have
        /// changed if it is this much above the mean over so many times as long.
        recent_pickups: f64 = 100.0,
        surprising_error: f64 = 0.08,
        usual_spans: f64 = 6.0,
        /// Of the boxes that wait, a refit compares this many with the pickups, and counts the time of
        /// about this many at most.
        most_boxes_judged: usize = 1000,
        most_boxes_counted: usize = 8000,
        /// Calibration starts as if bets had claimed and won this much. Up to this factor, a
        /// shortfall in it is put down to chance.
        assumed_bets: f64 = 0.3,
        benefit_of_the_doubt: f32 = 1.05,
        /// The belief in the forecast falls by this times the square of its error.
        doubt_per_error: f32 = 1.4,
        /// The arrivals that make up a typical one.
        typical_arrivals: f32 = 48.0,
    }

    /// A live yard's rollouts. Set by hand, and checked on generated yards and streams.
    LOOKAHEAD: Lookahead {
        /// The part of a call that the exact search may take, where it applies.
        exact_percent: u64 = 20,
        /// Rollouts go by the windows, so the rule must rely on those at least this much.
        least_reliance: f32 = 0.5,
        /// The stacks compared are the rule's best, within this score of the very best.
        most_candidates: usize = 4,
        widest_gap: f32 = 0.6,
        /// A rollout's events, per box in the yard, with arrivals and without.
        horizon: f32 = 1.5,
        emptying_horizon: f32 = 1.0,
        fewest_events: usize = 20,
        /// The events that a yard must have seen before it draws arrivals.
        fewest_observations: usize = 128,
        /// A stack's true cost is taken to be this multiple of its score, give or take this much.
        score_scale: f32 = 1.0,
        score_error: f32 = 0.25,
        /// The noise of a rollout is judged as if this many samples had shown this variance.
        assumed_samples: f32 = 4.0,
        assumed_variance: f32 = 2.0,
        /// A stack drops out once it is this far behind.
        standard_errors: f32 = 2.0,
        /// Fewer samples would hardly ever change the choice, and neither would more.
        fewest_samples: u64 = 3,
        most_samples: f32 = 5000.0,
        least_work_for_threads: u64 = 1_000_000,
        events_per_poll: usize = 8,
    }

    /// The exact search for expected relocations. Set by hand, by its time on generated yards.
    EXPECTED: Expected {
        /// Boxes or stacks. The search recurses once for each move.
        most_boxes: usize = 120,
        /// The graph may pass this by as much again as it grows.
        most_bytes: usize = 256 << 20,
        /// A move is followed until it costs this much more than the next best.
        overshoot: f64 = 0.1,
        /// The limits on the rise in its bound that one outcome of a draw is asked for at a time.
        least_rise: f64 = 0.02,
        most_rise: f64 = 0.2,
        /// The bound looks at this many blockers of a dig, and stops at this many empty stacks.
        most_blockers: usize = 8,
        empty_stacks_that_suffice: usize = 2,
        /// It also stops once it has looked at this many stacks in all.
        most_stacks_read: usize = 20_000_000,
        /// The part of the time that is kept for an estimate, and the most orders that it samples.
        estimate_share: f64 = 0.05,
        most_samples: usize = 20_000,
        /// The seconds past the limit for which the first two orders may go on.
        grace_seconds: f64 = 5.0,
        visits_per_poll: u64 = 64,
    }

    /// The policy gradient of `make weights RULE=live`. Set by hand, by the rule that it ends with.
    LIVE_TRAINING: LiveTraining {
        /// Kept windows need the heat of the first stage. Where departures are loose, or the order
        /// is chosen, stacks differ by less, and those networks gain from a cooler one. Real
        /// traffic is seldom steady, so the last stage adds surges and closed gates.
        stages: [Stage; 4] = [
            Stage {
                subject: Subject::WholeRule,
                rounds: 5500,
                first_step: 0.006,
                first_temperature: 0.18,
                last_temperature: 0.08,
                fewest_events: 350.0,
            },
            Stage {
                subject: Subject::Forecast,
                rounds: 2500,
                first_step: 0.003,
                first_temperature: 0.08,
                last_temperature: 0.05,
                fewest_events: 1000.0,
            },
            Stage {
                subject: Subject::ChosenOrder,
                rounds: 2500,
                first_step: 0.003,
                first_temperature: 0.08,
                last_temperature: 0.04,
                fewest_events: 350.0,
            },
            Stage {
                subject: Subject::UnsteadyFlow,
                rounds: 10_000,
                first_step: 0.002,
                first_temperature: 0.06,
                last_temperature: 0.04,
                fewest_events: 1000.0,
            },
        ],
        /// Each has a thread, and plays this many events a round.
        learners: usize = 2,
        events_per_learner: usize = 25_000,
        plays_per_stream: usize = 8,
        first_spread: f32 = 0.2,
        adam: AdamRates = AdamRates { momentum: 0.9, memory: 0.99, damping: 1e-3 },
        /// A stack is not drawn at all if its score is this many temperatures above the least.
        reach: f32 = 5.0,
        entropy: f32 = 0.3,
        /// A choice answers for the events after it, fading over this many per box in the yard.
        /// Where departures are loose, later events bring more noise than news.
        horizon: f32 = 4.5,
        loose_horizon: f32 = 2.0,
        /// A stream counts for one over the root of this plus what a choice typically answers for.
        least_noise: f32 = 2.0,
    }

    /// How much is done between two looks at the clock: well under a millisecond, and far more than
    /// the look itself takes.
    POLLING: Polling {
        /// Annealing looks after so many steps, or so much work if that comes first.
        annealing_steps: u64 = 32,
        annealing_work: u64 = 300_000,
        beam_blocks: usize = 4096,
        proof_work: u64 = 30_000,
        lagrangian_rows: usize = 1 << 18,
        lagrangian_stages: usize = 32,
        greedy_moves: usize = 1024,
    }
}
