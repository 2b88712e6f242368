//! Positions in a vehicle's lists, and sets of them.

use std::ops::{BitAnd, BitOr, Sub};

/// A list that is mostly short. It then needs no look elsewhere in memory, which is slow once a car outgrows the cache.
pub(crate) type Few<T> = smallvec::SmallVec<[T; 4]>;

macro_rules! index_type {
    ($(#[$doc:meta] $name:ident($width:ty)),* $(,)?) => {$(
        #[$doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name($width);

        impl $name {
            /// The one at this position, from 0.
            pub fn new(position: usize) -> Self {
                Self(position.try_into().expect("the limits keep positions small"))
            }

            /// Its position, from 0.
            pub fn get(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

pub(crate) use index_type;

index_type! {
    /// A node, by its position in the project.
    NodeIx(u8),
    /// A supply, by its position in the project.
    SupplyIx(u8),
    /// A zone, by its position in the project.
    ZoneIx(u32),
    /// An aggregate, by its position in the project.
    AggregateIx(u32),
    /// A link, by its position in the project.
    LinkIx(u32),
    /// A component, by its position in the project.
    ComponentIx(u32),
    /// A feature, by its position in the project.
    FeatureIx(u32),
    /// A channel, by its position in the project.
    ChannelIx(u32),
    /// A chain, by its position among those of all features.
    ChainIx(u32),
    /// A pin, by its position in the project.
    PinIx(u32),
    /// A cluster, by its number.
    ClusterIx(u32),
}

macro_rules! set_type {
    ($(#[$doc:meta] $name:ident($bits:ty) of $member:ident),* $(,)?) => {$(
        #[$doc]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name($bits);

        impl $name {
            /// The set with no member.
            pub const EMPTY: Self = Self(0);

            /// Whether `member` is in it.
            pub fn contains(self, member: $member) -> bool {
                self.0 >> member.0 & 1 == 1
            }

            /// This set and `member`.
            #[must_use]
            pub fn with(self, member: $member) -> Self {
                Self(self.0 | 1 << member.0)
            }

            /// This set less `member`.
            #[must_use]
            pub fn without(self, member: $member) -> Self {
                Self(self.0 & !(1 << member.0))
            }

            /// The number of members.
            pub fn len(self) -> usize {
                self.0.count_ones() as usize
            }

            /// Whether it has no member.
            pub fn is_empty(self) -> bool {
                self.0 == 0
            }

            /// Whether all its members are in `other`.
            pub fn is_subset(self, other: Self) -> bool {
                self.0 & !other.0 == 0
            }

            /// The members, in the project's order.
            pub fn iter(self) -> impl Iterator<Item = $member> + Clone {
                let mut rest = self.0;
                std::iter::from_fn(move || {
                    let lowest = (rest != 0).then(|| $member(rest.trailing_zeros() as u8));
                    rest &= rest.wrapping_sub(1);
                    lowest
                })
            }
        }

        impl FromIterator<$member> for $name {
            fn from_iter<I: IntoIterator<Item = $member>>(members: I) -> Self {
                members.into_iter().fold(Self::EMPTY, Self::with)
            }
        }

        impl BitAnd for $name {
            type Output = Self;

            fn bitand(self, other: Self) -> Self {
                Self(self.0 & other.0)
            }
        }

        impl BitOr for $name {
            type Output = Self;

            fn bitor(self, other: Self) -> Self {
                Self(self.0 | other.0)
            }
        }

        impl Sub for $name {
            type Output = Self;

            fn sub(self, other: Self) -> Self {
                Self(self.0 & !other.0)
            }
        }
    )*};
}

set_type! {
    /// A set of nodes.
    NodeSet(u64) of NodeIx,
    /// A set of supplies.
    SupplySet(u16) of SupplyIx,
}

impl NodeIx {
    /// The other of two nodes if this is one of them, and otherwise itself.
    pub(crate) fn exchanged(self, one: Self, other: Self) -> Self {
        if self == one { other } else { Some(self).filter(|&node| node != other).unwrap_or(one) }
    }
}

impl NodeSet {
    /// Adds this set to disjoint `groups`, merged with those that it meets.
    pub(crate) fn merge_into(self, groups: &mut Vec<Self>) {
        let merged = groups.extract_if(.., |group| !(*group & self).is_empty()).fold(self, BitOr::bitor);
        groups.push(merged);
    }

    /// How many members come before `node`.
    pub(crate) fn position_of(self, node: NodeIx) -> usize {
        (self.0 & ((1 << node.0) - 1)).count_ones() as usize
    }
}
