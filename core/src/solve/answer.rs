//! What is asked of the solver, and what it can answer.

/// What computes the deployments. Both reach the same objective values, but may break ties apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Exact shortcuts first, and Z3 for what they leave.
    #[default]
    Auto,
    /// Z3 alone.
    Z3,
}

/// A valid answer, and whether it is known to be the best.
#[derive(Clone, Debug)]
pub(crate) enum Solved<T> {
    Proven(T),
    Unproven(T),
}

impl<T> Solved<T> {
    pub(crate) fn is_proven(&self) -> bool {
        matches!(self, Self::Proven(_))
    }

    pub(crate) fn value(&self) -> &T {
        let (Self::Proven(value) | Self::Unproven(value)) = self;
        value
    }

    pub(crate) fn into_value(self) -> T {
        let (Self::Proven(value) | Self::Unproven(value)) = self;
        value
    }

    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> Solved<U> {
        match self {
            Self::Proven(value) => Solved::Proven(change(value)),
            Self::Unproven(value) => Solved::Unproven(change(value)),
        }
    }
}

/// The answer to whether something exists.
pub(crate) enum Feasibility<T> {
    Found(T),
    /// It is proven that nothing does.
    Impossible,
    /// The effort ran out, or the method cannot tell.
    Stopped,
}

impl<T> Feasibility<T> {
    pub(super) fn map<U>(self, change: impl FnOnce(T) -> U) -> Feasibility<U> {
        match self {
            Self::Found(value) => Feasibility::Found(change(value)),
            Self::Impossible => Feasibility::Impossible,
            Self::Stopped => Feasibility::Stopped,
        }
    }
}
