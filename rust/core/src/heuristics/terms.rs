//! Sets of named weights.

use std::fmt::Debug;

pub trait Terms: Copy + Debug + Send + Sync {
    const ZERO: Self;

    /// Calls `change` on every weight, in the order of their declaration.
    fn visit(&mut self, change: &mut dyn FnMut(&mut f32));

    fn map(mut self, mut change: impl FnMut(f32) -> f32) -> Self {
        self.visit(&mut |weight| *weight = change(*weight));
        self
    }

    fn to_vec(mut self) -> Vec<f32> {
        let mut values = Vec::new();
        self.visit(&mut |weight| values.push(*weight));
        values
    }

    fn from_slice(values: &[f32]) -> Self {
        let mut values = values.iter();
        Self::ZERO.map(|_| *values.next().expect("there is a value for each term"))
    }

    /// A Rust expression. Terms that it leaves out, such as those added later, are 0.
    fn source(&self) -> String;
}

impl Terms for f32 {
    const ZERO: Self = 0.0;

    fn visit(&mut self, change: &mut dyn FnMut(&mut f32)) {
        change(self);
    }

    fn source(&self) -> String {
        format!("{self:.3}")
    }
}

/// Declares a struct of weights. A field is one weight, or another such struct if it has a type.
macro_rules! terms {
    (@type) => { f32 };
    (@type $kind:ty) => { $kind };
    ($(#[$note:meta])* $name:ident { $($(#[$about:meta])* $field:ident $(: $kind:ty)?),* $(,)? }) => {
        $(#[$note])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name {
            $($(#[$about])* pub $field: terms!(@type $($kind)?),)*
        }

        impl $crate::heuristics::Terms for $name {
            const ZERO: Self = Self { $($field: $crate::heuristics::Terms::ZERO,)* };

            fn visit(&mut self, change: &mut dyn FnMut(&mut f32)) {
                $(self.$field.visit(change);)*
            }

            fn source(&self) -> String {
                let fields = [$((stringify!($field), self.$field.source()),)*];
                let fields = fields.map(|(name, value)| format!("{name}: {value}, ")).concat();
                format!("{0} {{ {fields}..{0}::ZERO }}", stringify!($name))
            }
        }
    };
}
pub(crate) use terms;
