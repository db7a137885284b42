//! The rules that terminals and papers use, to compare with.

use super::inventory::{Container, LAST, NEVER};

/// The rule by which a live yard chooses stacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Policy {
    /// The learned rule, with its forecast, rollouts and guard.
    Learned,
    /// One of the usual rules, to compare with.
    Usual(UsualRule),
}

/// A rule that terminals or papers use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UsualRule {
    /// The lowest stack.
    Levelling,
    /// The expected reshuffle index (Ku and Arthanari, 2016): the fewest boxes that can be expected
    /// to leave earlier.
    Eri,
    /// Expected Min-Max (Galle et al., 2018): the tightest good stack, or else the latest σ.
    Em,
}

impl Policy {
    /// Each with its name. Saved yards hold them by their index.
    pub const ALL: [(&str, Self); 4] = [
        ("learned", Self::Learned),
        ("levelling", Self::Usual(UsualRule::Levelling)),
        ("eri", Self::Usual(UsualRule::Eri)),
        ("em", Self::Usual(UsualRule::Em)),
    ];

    /// Its name in [`Self::ALL`].
    pub fn name(self) -> &'static str {
        Self::ALL.iter().find(|(_, policy)| *policy == self).expect("all are listed").0
    }
}

impl UsualRule {
    /// The box goes to the stack with the least key. Unannounced boxes are taken to leave last. In a
    /// chosen order a box does not block others of its window, which makes EM the rule known as best
    /// fit.
    pub(super) fn key(
        self,
        window: Option<i64>,
        stack: &[Container],
        has_chosen_order: bool,
    ) -> [i64; 4] {
        let window = window.unwrap_or(LAST);
        let height = stack.len() as i64;
        let windows = || stack.iter().map(Container::window_or_last);
        let ties = |window: i64| {
            if has_chosen_order {
                0
            } else {
                windows().filter(|&other| other == window).count() as i64
            }
        };
        match self {
            Self::Levelling => [height, 0, 0, 0],
            Self::Eri => {
                let earlier = windows().filter(|&other| other < window).count() as i64;
                [2 * earlier + ties(window), -height, 0, 0]
            }
            Self::Em => {
                let sigma = windows().min().unwrap_or(NEVER);
                let is_good = sigma >= window && ties(window) == 0;
                if is_good { [0, sigma, 0, -height] } else { [1, -sigma, ties(sigma), -height] }
            }
        }
    }
}
