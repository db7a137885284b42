//! Stable sorts that share one compiled copy. A sort with a comparison of its own is compiled anew
//! for each caller and layout, and those copies took an eighth of the build.

pub fn sort_by_number<T>(items: &mut [T], number: impl Fn(&T) -> u64) {
    items.sort_by_cached_key(number);
}

/// By rising score, in the order of [`f32::total_cmp`].
pub fn sort_by_score<T>(items: &mut [(f32, T)]) {
    // Negative floats sort backwards as integers, so their bits are flipped. The others go above.
    let in_order = |bits: u32| if bits >> 31 == 1 { !bits } else { bits | 1 << 31 };
    sort_by_number(items, |item| in_order(item.0.to_bits()).into());
}

#[test]
fn scores_sort_as_numbers_and_equals_keep_their_order() {
    let mut items = [(0.5, 0), (-2.0, 1), (f32::INFINITY, 2), (-0.1, 3), (0.5, 4), (0.0, 5)];
    sort_by_score(&mut items);
    assert_eq!(items.map(|item| item.1), [1, 3, 5, 0, 4, 2]);
}
