//! Arithmetic on short arrays, whose lengths are multiples of 8.

use wide::f32x8;

/// The sum of products.
#[inline(always)]
pub fn dot<const N: usize>(first: &[f32; N], second: &[f32; N]) -> f32 {
    const { assert!(N.is_multiple_of(8)) };
    // Left to itself, the compiler would multiply only two numbers at a time here.
    let mut sums = f32x8::ZERO;
    for (&first, &second) in first.as_chunks::<8>().0.iter().zip(second.as_chunks::<8>().0) {
        sums += f32x8::from_array(first) * f32x8::from_array(second);
    }
    sums.reduce_add()
}

#[inline(always)]
pub fn add_scaled<const N: usize>(sums: &mut [f32; N], factor: f32, row: &[f32; N]) {
    for (sum, number) in sums.iter_mut().zip(row) {
        *sum += factor * number;
    }
}

#[inline(always)]
pub fn multiply<const N: usize>(products: &mut [f32; N], factors: &[f32; N]) {
    for (product, factor) in products.iter_mut().zip(factors) {
        *product *= factor;
    }
}

/// Rounds tiny chances to 0. A long product of them would end in subnormal numbers, which are slow.
#[inline(always)]
pub fn drop_tiny<const N: usize>(chances: &mut [f32; N]) {
    for chance in chances {
        *chance = if *chance > 1e-9 { *chance } else { 0.0 };
    }
}
