use super::anneal::*;
use super::*;
use crate::heuristics::Rule;
use crate::heuristics::tuned::*;
use crate::stop::Budget;
pub static TRIES: std::sync::atomic::AtomicUsize = std::sync::atomic::AtomicUsize::new(16);
pub fn knob(name: &str, default: f32) -> f32 {
    std::env::var(name).map_or(default, |v| v.parse().unwrap())
}
pub fn solve<L: Layout>(
    root: &Yard<L>,
    options: SolveOptions,
    threads: usize,
    monitor: &Monitor,
) -> Result<(), Error> {
    TRIES.store(knob("TRIES", 16.) as usize, std::sync::atomic::Ordering::Relaxed);
    greedy(root, Heuristic::ChainF, monitor)?;
    let mut weights = *trained_for(root)[0];
    for w in trained_for(root).into_iter().take(3) {
        let mut rule = Tuned::new(root);
        rule.weights = *w;
        let plan = first_plan(&mut rule, root, monitor)?;
        if plan.len() < monitor.best() {
            weights = *w
        }
        monitor.offer(&plan);
    }
    let share = |f: f32| Budget::Time {
        from: monitor.seconds(),
        until: monitor.seconds() + f as f64 * monitor.seconds_left(),
    };
    let mut random = crate::random::Random::new(1);
    if knob("RETUNE", 0.) > 0. {
        retune::retune(
            root,
            weights,
            &mut random,
            monitor,
            monitor.plan(),
            share(knob("RETUNE", 0.)),
        );
    }
    if knob("BEAM", 0.) > 0. {
        let tuned = knob("BT", 0.) > 0.;
        let beta = beam::affordable(
            root,
            monitor.best(),
            (knob("BEAM", 0.) as f64 * monitor.seconds_left() * 1e9 / if tuned { 5. } else { 1. })
                as u64,
        )
        .max(1);
        beam::improve(
            root,
            BeamOptions {
                beta,
                heuristic: if tuned { Heuristic::Tuned } else { Heuristic::ChainF },
                bound: Bound::Combined,
            },
            threads,
            monitor,
            &mut { Budget::UNLIMITED },
        );
    }
    let runs = knob("RUNS", 1.) as usize;
    for run in 0..runs {
        if monitor.done() {
            break;
        }
        anneal(
            root,
            &monitor.plan(),
            Cooling { from: knob("T0", 0.25), to: knob("T1", 0.1) },
            run as u64,
            monitor,
            share(1. / (runs - run) as f32),
        );
    }
    Ok(())
}
