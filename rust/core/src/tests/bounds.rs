//! Every bound on the yards that have next to nothing in them.

use crate::*;

fn problem(stacks: &[&[i64]], limits: &[usize], groups: Option<&[u32]>) -> Problem {
    let priorities = |stack: &&[i64]| stack.iter().copied().map(Priority).collect();
    let spec = ProblemSpec {
        stacks: stacks.iter().map(priorities).collect(),
        limits: limits.to_vec(),
        groups: groups.map(<[u32]>::to_vec),
        ..ProblemSpec::default()
    };
    Problem::new(spec).unwrap()
}

/// Checks that no bound is over `optimum`, and that the Lagrangian ones and `exact` meet it.
#[track_caller]
fn check(problem: &Problem, optimum: usize) {
    for (name, bound) in Bound::ALL {
        assert!(problem.lower_bound(bound) <= optimum, "{name}");
    }
    assert!(problem.peeling_bound() <= optimum);
    for (name, form) in Form::ALL {
        for stop in [Stop::never(), Stop::new(0.0, 0.0, None), Stop::new(60.0, 0.0, None)] {
            assert_eq!(problem.lagrangian_bound(form, &stop), optimum, "{name}");
        }
    }
    let exact = super::search(problem, Method::Exact, &Rules::Restricted, 1);
    assert_eq!((exact.relocations(), exact.lower_bound), (optimum, optimum));
}

#[test]
fn a_part_with_no_blocks_adds_nothing() {
    for limit in [1, 3] {
        check(&problem(&[&[1, 3], &[2], &[]], &[3, 3, limit], Some(&[0, 0, 1])), 2);
        check(&problem(&[&[], &[1, 3], &[2]], &[limit, 3, 3], Some(&[0, 1, 1])), 2);
    }
}

#[test]
fn a_yard_with_no_blocks_needs_no_moves() {
    check(&problem(&[], &[], None), 0);
    for limit in [1, 40] {
        check(&problem(&[&[]], &[limit], None), 0);
        check(&problem(&[&[], &[]], &[limit, limit], None), 0);
        check(&problem(&[&[], &[]], &[limit, 2], None), 0);
    }
}

#[test]
fn a_yard_with_nothing_blocking_needs_no_moves() {
    check(&problem(&[&[1]], &[1], None), 0);
    check(&problem(&[&[3, 2, 1]], &[3], None), 0);
    check(&problem(&[&[2, 2, 1, 1]], &[9], None), 0);
    check(&problem(&[&[4, 1], &[3, 2], &[]], &[2, 2, 1], None), 0);
}
