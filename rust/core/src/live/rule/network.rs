//! A neural network with one hidden layer, which turns the terms of a landing into a number.

use super::terms::{LANDING_TERMS, SCENE_TERMS};
use std::array::from_fn;

pub const HIDDEN: usize = 16;

/// A number for each hidden unit.
pub type Units = [f32; HIDDEN];

#[derive(Clone)]
pub struct Network {
    pub scene: [Units; SCENE_TERMS],
    pub landing: [Units; LANDING_TERMS],
    pub output: Units,
}

/// One for each [`Fit`](crate::live::stacks::Fit), in its order.
pub type Networks = [Network; 3];

#[inline(always)]
fn accumulate<const N: usize>(mut sums: Units, weights: &[Units; N], terms: &[f32; N]) -> Units {
    for (weights, term) in weights.iter().zip(terms) {
        sums = from_fn(|unit| sums[unit] + term * weights[unit]);
    }
    sums
}

impl Network {
    pub const ZERO: Self = Self {
        scene: [[0.0; HIDDEN]; SCENE_TERMS],
        landing: [[0.0; HIDDEN]; LANDING_TERMS],
        output: [0.0; HIDDEN],
    };

    /// The scene's part of each hidden unit, which all landings of one choice share.
    #[inline(always)]
    pub fn prepare(&self, scene: &[f32; SCENE_TERMS]) -> Units {
        accumulate([0.0; HIDDEN], &self.scene, scene)
    }

    #[inline(always)]
    pub fn hidden(&self, prepared: &Units, landing: &[f32; LANDING_TERMS]) -> Units {
        accumulate(*prepared, &self.landing, landing).map(|sum| if sum > 0.0 { sum } else { 0.0 })
    }

    #[inline(always)]
    pub fn value(&self, hidden: &Units) -> f32 {
        // Summed in four columns, so that the compiler can use vectors.
        let mut sums = [0.0; 4];
        for (hidden, weights) in
            hidden.as_chunks::<4>().0.iter().zip(self.output.as_chunks::<4>().0)
        {
            sums = from_fn(|lane| sums[lane] + hidden[lane] * weights[lane]);
        }
        (sums[0] + sums[2]) + (sums[1] + sums[3])
    }

    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut Units> {
        self.scene.iter_mut().chain(&mut self.landing).chain([&mut self.output])
    }

    /// Adds `factor` times the gradient of the value, at these terms, to `sum`.
    #[inline(always)]
    pub fn add_gradient(
        &self,
        sum: &mut Self,
        factor: f32,
        (scene, landing): (&[f32; SCENE_TERMS], &[f32; LANDING_TERMS]),
        hidden: &Units,
    ) {
        let slopes: Units =
            from_fn(|unit| if hidden[unit] > 0.0 { factor * self.output[unit] } else { 0.0 });
        let add = |row: &mut Units, term: f32, units: &Units| {
            *row = from_fn(|unit| row[unit] + term * units[unit]);
        };
        sum.scene.iter_mut().zip(scene).for_each(|(row, &term)| add(row, term, &slopes));
        sum.landing.iter_mut().zip(landing).for_each(|(row, &term)| add(row, term, &slopes));
        add(&mut sum.output, factor, hidden);
    }
}
