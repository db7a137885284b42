//! Run-time choice of instruction set, so that one wheel runs on every CPU of its platform.

use std::sync::LazyLock;

/// Set by `BRP_RS_PORTABLE`, which lets the tests run the copies that older CPUs get.
pub static IS_PORTABLE: LazyLock<bool> =
    LazyLock::new(|| std::env::var_os("BRP_RS_PORTABLE").is_some());

/// Compiles a function twice, for any CPU and for AVX2, and picks a copy when it is called. With
/// `if CONDITION`, the second copy is only made where that constant holds.
///
/// Only what is inlined gains, which is why the hot helpers are `#[inline(always)]`.
macro_rules! per_cpu {
    ($(#[$doc:meta])* $(if $gains:expr,)? fn $name:ident $(<$($kind:ident: $bound:path),*>)?
        ($($argument:ident: $type:ty),* $(,)?) -> $result:ty $body:block) => {
        $(#[$doc])*
        #[inline(always)]
        fn $name $(<$($kind: $bound),*>)? ($($argument: $type),*) -> $result {
            #[inline(always)]
            fn inlined $(<$($kind: $bound),*>)? ($($argument: $type),*) -> $result $body
            #[inline(never)]
            fn portable $(<$($kind: $bound),*>)? ($($argument: $type),*) -> $result {
                inlined($($argument),*)
            }
            #[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
            fn best $(<$($kind: $bound),*>)? ($($argument: $type),*) -> $result {
                let has_avx2 = multiversion::target::target_cfg_f!(target_feature = "avx2");
                if has_avx2 { inlined($($argument),*) } else { portable($($argument),*) }
            }
            let is_best = const { !cfg!(test) $(&& $gains)? } && !*$crate::runtime::IS_PORTABLE;
            if is_best { best($($argument),*) } else { portable($($argument),*) }
        }
    };
}
pub(crate) use per_cpu;
