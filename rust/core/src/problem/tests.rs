//! Throws any input at the public calls. Each must give an error or a legal plan, and never panic.

use crate::runtime::Random;
use crate::*;

struct Draws(Random);

impl Draws {
    fn below(&mut self, end: usize) -> usize {
        self.0.below(end)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Mostly the `usual` value, and otherwise one of the `odd` ones.
    fn mostly<T: Copy>(&mut self, usual: T, odd: &[T]) -> T {
        if self.below(25) == 0 { self.pick(odd) } else { usual }
    }

    /// Mostly an entry for each of `width` stacks.
    fn per_stack<T>(&mut self, width: usize, mut entry: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let length = self.mostly(width, &[0, width + 1]);
        (0..length).map(|_| entry(self)).collect()
    }

    fn numbering(&mut self, width: usize) -> Vec<u32> {
        let count = 1 + self.below(2);
        self.per_stack(width, |draws| {
            let number = draws.below(count) as u32;
            draws.mostly(number, &[7, u32::MAX])
        })
    }

    fn priority(&mut self) -> Priority {
        let usual = self.below(9) as i64;
        Priority(self.mostly(usual, &[i64::MIN, -1, i64::MAX]))
    }

    fn spec(&mut self) -> ProblemSpec {
        let width = self.below(6);
        let stacks = (0..width).map(|_| (0..self.below(4)).map(|_| self.priority()).collect());
        let stacks = stacks.collect();
        let limits = self.per_stack(width, |draws| draws.mostly(3, &[0, 1, 1, 4, usize::MAX]));
        let groups = if self.below(3) == 0 { Some(self.numbering(width)) } else { None };
        let staying = self.pick(&[None, None, Some(Priority(8)), Some(Priority(i64::MAX))]);
        ProblemSpec { stacks, limits, groups, staying }
    }

    fn rules(&mut self, width: usize) -> Rules {
        match self.below(3) {
            0 => Rules::Restricted,
            1 => Rules::Unrestricted,
            _ => {
                let [per_bay, per_row, start, handling] = [(); 4].map(|()| {
                    let usual = self.pick(&[0, 1, 30, 10_000_000]);
                    self.mostly(usual, &[usize::MAX])
                });
                let spots = self.per_stack(width, |draws| {
                    let (bay, row) = (draws.pick(&[0, 1, 10_000]), draws.pick(&[1, 2, 10_000]));
                    Spot { bay: draws.mostly(bay, &[u32::MAX]), row: draws.mostly(row, &[0]) }
                });
                let times = Times { per_bay, per_row, start, handling };
                Rules::Timed(Cranes { times, spots, zones: self.numbering(width) })
            }
        }
    }

    fn method(&mut self) -> Method {
        let heuristic = self.pick(Heuristic::ALL).1;
        match self.below(4) {
            0 => Method::Greedy(heuristic),
            1 => Method::Beam(BeamOptions {
                beta: self.mostly(3, &[0, usize::MAX]),
                heuristic,
                bound: self.pick(&Bound::ALL).1,
                root_bound: self.pick(&[None, Some(Form::FirstMoves), Some(Form::Histories)]),
            }),
            2 => Method::Exact,
            _ => {
                let work_limit = self.pick(&[None, Some(0), Some(50), Some(u64::MAX)]);
                Method::Solve(SolveOptions { seed: u64::MAX, work_limit })
            }
        }
    }

    fn stack(&mut self, width: usize) -> usize {
        let usual = self.below(width + 1);
        self.mostly(usual, &[1 << 32, usize::MAX])
    }
}

#[test]
fn any_input_gives_a_legal_plan_or_an_error() {
    let mut draws = Draws(Random::new(1));
    let mut solved = 0;
    for _ in 0..20_000 {
        let spec = draws.spec();
        let width = spec.stacks.len();
        let Ok(problem) = Problem::new(spec.clone()) else { continue };
        let (rules, method) = (draws.rules(width), draws.method());
        let case = format!("{spec:?}, {rules:?}, {method:?}");

        let (source, destination) = (draws.stack(width), draws.stack(width));
        let stray_move = Move { priority: draws.priority(), source, destination };
        let stray_lift = Lift::new(source, draws.pick(&[None, Some(destination)]));
        let outcomes =
            [problem.replay(&[stray_move], &rules), problem.follow(&[stray_lift], &rules)];
        for steps in outcomes.into_iter().flatten() {
            assert!(source < width && steps.iter().any(|s| s.source as usize == source), "{case}");
        }

        let stop = Stop::after(draws.mostly(0.01, &[0.0, -1.0, f64::NAN]));
        let threads = draws.mostly(1, &[0, 2, usize::MAX]);
        let initial = draws.mostly(None, &[Some(&[stray_lift][..])]).map(<[Lift]>::to_vec);
        let solution = match problem.search(method, &rules, initial.as_deref(), threads, &stop) {
            Ok(solution) => solution,
            Err(error) => {
                assert!(!matches!(error, Error::Internal(_)), "{error}: {case}");
                continue;
            }
        };
        let lifts: Vec<_> = solution.steps.iter().map(|step| step.lift()).collect();
        assert_eq!(problem.follow(&lifts, &rules).as_ref(), Ok(&solution.steps), "{case}");
        assert!(solution.cost_bound <= solution.cost, "{case}");
        assert!(problem.peeling_bound() <= solution.relocations(), "{case}");
        if !matches!(rules, Rules::Unrestricted) {
            let bound = problem.lagrangian_bound(draws.pick(&Form::ALL).1, &stop);
            assert!(bound <= solution.relocations(), "{case}");
        }
        solved += 1;
    }
    assert!(solved > 7000, "only {solved} were solved");
}

#[test]
fn a_description_whose_fields_disagree_is_refused_by_name() {
    let yard = || ProblemSpec::new(vec![vec![1, 2], vec![]], 2);
    let cases = [
        (ProblemSpec { limits: vec![2], ..yard() }, "limits has 1 entries for 2 stacks"),
        (ProblemSpec { limits: vec![2, 0], ..yard() }, "stack 1 has a height limit of 0"),
        (ProblemSpec { groups: Some(vec![0, 2]), ..yard() }, "no stack has 1"),
        (ProblemSpec { staying: Some(Priority(1)), ..yard() }, "after those that stay"),
    ];
    for (spec, cause) in cases {
        let error = Problem::new(spec).err().expect(cause);
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_crane_keeps_to_its_zone_in_a_replay_too() {
    let problem = Problem::new(ProblemSpec::new(vec![vec![1, 2], vec![]], 2)).unwrap();
    let rules = Rules::Timed(Cranes {
        times: Times { per_bay: 1, per_row: 1, start: 1, handling: 1 },
        spots: vec![Spot { bay: 0, row: 1 }; 2],
        zones: vec![0, 1],
    });
    let moves = [Move { priority: Priority(2), source: 0, destination: 1 }];
    assert!(problem.replay(&moves, &Rules::Restricted).is_ok());
    let fault = Fault::OtherZone;
    assert_eq!(problem.replay(&moves, &rules), Err(Error::IllegalMove { index: 0, fault }));
}
