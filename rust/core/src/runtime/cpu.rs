//! Run-time choice of instruction set, so that one wheel runs on every CPU of its platform.

/// Compiles a function once per instruction set and picks one when it is called.
/// Only what is inlined gains, which is why the hot helpers are `#[inline(always)]`.
macro_rules! per_cpu {
    ($function:item) => {
        #[multiversion::multiversion(targets(
            "x86_64+avx512f+avx512bw+avx512dq+avx512vl+avx2+bmi1+bmi2+lzcnt+popcnt",
            "x86_64+avx2+bmi1+bmi2+lzcnt+popcnt",
        ))]
        $function
    };
}
pub(crate) use per_cpu;
