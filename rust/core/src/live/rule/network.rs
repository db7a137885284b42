//! A neural network with one hidden layer, which turns the terms of a landing into a number.

use crate::live::vectors::{add_scaled, dot};

/// A row holds one term's weight in each hidden unit. `HIDDEN` is a multiple of 8.
#[derive(Clone)]
pub struct Network<const SCENE: usize, const LANDING: usize, const HIDDEN: usize> {
    pub scene: [[f32; HIDDEN]; SCENE],
    pub landing: [[f32; HIDDEN]; LANDING],
    pub output: [f32; HIDDEN],
}

#[inline(always)]
fn accumulate<const N: usize, const HIDDEN: usize>(
    mut sums: [f32; HIDDEN],
    weights: &[[f32; HIDDEN]; N],
    terms: &[f32; N],
) -> [f32; HIDDEN] {
    for (weights, &term) in weights.iter().zip(terms) {
        add_scaled(&mut sums, term, weights);
    }
    sums
}

impl<const SCENE: usize, const LANDING: usize, const HIDDEN: usize>
    Network<SCENE, LANDING, HIDDEN>
{
    pub const ZERO: Self = Self {
        scene: [[0.0; HIDDEN]; SCENE],
        landing: [[0.0; HIDDEN]; LANDING],
        output: [0.0; HIDDEN],
    };

    /// The scene's part of each hidden unit, which all landings of one choice share.
    #[inline(always)]
    pub fn prepare(&self, scene: &[f32; SCENE]) -> [f32; HIDDEN] {
        accumulate([0.0; HIDDEN], &self.scene, scene)
    }

    #[inline(always)]
    fn hidden(&self, prepared: &[f32; HIDDEN], landing: &[f32; LANDING]) -> [f32; HIDDEN] {
        let mut sums = accumulate(*prepared, &self.landing, landing);
        for sum in &mut sums {
            *sum = if *sum > 0.0 { *sum } else { 0.0 };
        }
        sums
    }

    #[inline(always)]
    pub fn value(&self, prepared: &[f32; HIDDEN], landing: &[f32; LANDING]) -> f32 {
        dot(&self.hidden(prepared, landing), &self.output)
    }

    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut [f32; HIDDEN]> {
        self.scene.iter_mut().chain(&mut self.landing).chain([&mut self.output])
    }

    /// For some landings of one scene, adds each one's factor times its value's gradient to `sum`.
    #[inline(always)]
    pub fn add_gradient<'a>(
        &self,
        sum: &mut Self,
        scene: &[f32; SCENE],
        landings: impl Iterator<Item = (f32, &'a [f32; LANDING])>,
    ) {
        let prepared = self.prepare(scene);
        let mut scene_slopes = [0.0; HIDDEN];
        for (factor, landing) in landings {
            let hidden = self.hidden(&prepared, landing);
            let mut slopes = self.output;
            for (slope, &unit) in slopes.iter_mut().zip(&hidden) {
                *slope *= if unit > 0.0 { factor } else { 0.0 };
            }
            for (row, &term) in sum.landing.iter_mut().zip(landing) {
                add_scaled(row, term, &slopes);
            }
            add_scaled(&mut sum.output, factor, &hidden);
            add_scaled(&mut scene_slopes, 1.0, &slopes);
        }
        for (row, &term) in sum.scene.iter_mut().zip(scene) {
            add_scaled(row, term, &scene_slopes);
        }
    }
}
