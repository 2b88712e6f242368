//! Where clusters are allocated, and where they run.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::index::{ClusterIx, NodeIx, NodeSet};
use crate::project::Role;

/// The nodes on which one cluster is active.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Active {
    /// Where its master runs.
    pub master: Option<NodeIx>,
    /// Where its hot standby runs.
    pub standby: Option<NodeIx>,
}

/// As one word, since every new deployment is hashed.
impl Hash for Active {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let [master, standby] = [self.master, self.standby].map(|node| node.map_or(0, |it| it.get() + 1));
        state.write_usize(master << 8 | standby);
    }
}

impl Active {
    /// Running nowhere.
    pub const OFF: Self = Self { master: None, standby: None };

    /// The nodes of master and standby.
    pub fn nodes(self) -> NodeSet {
        self.master.into_iter().chain(self.standby).collect()
    }

    /// The cluster's role on a node where it is allocated.
    pub fn role_on(self, node: NodeIx) -> Role {
        match Some(node) {
            here if here == self.master => Role::Master,
            here if here == self.standby => Role::Standby,
            _ => Role::Passive,
        }
    }
}

macro_rules! per_cluster {
    ($(#[$doc:meta] $name:ident of $entry:ty),* $(,)?) => {$(
        #[$doc]
        #[derive(Clone, Debug, Eq)]
        pub struct $name {
            entries: Arc<[$entry]>,
            /// Their hash. Most states share their entries with another, and are compared without reading them.
            digest: u64,
        }

        impl Default for $name {
            fn default() -> Self {
                Self::from_iter([])
            }
        }

        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                self.digest == other.digest
                    && (Arc::ptr_eq(&self.entries, &other.entries) || self.entries == other.entries)
            }
        }

        impl Hash for $name {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.digest.hash(state);
            }
        }

        impl $name {
            /// Each cluster with its entry, in order.
            pub fn iter(&self) -> impl ExactSizeIterator<Item = (ClusterIx, $entry)> + Clone + '_ {
                self.entries.iter().enumerate().map(|(number, &entry)| (ClusterIx::new(number), entry))
            }
        }

        impl Index<ClusterIx> for $name {
            type Output = $entry;

            fn index(&self, cluster: ClusterIx) -> &$entry {
                &self.entries[cluster.get()]
            }
        }

        impl FromIterator<$entry> for $name {
            fn from_iter<I: IntoIterator<Item = $entry>>(entries: I) -> Self {
                let entries: Arc<[$entry]> = entries.into_iter().collect();
                Self { digest: FxBuildHasher.hash_one(&entries), entries }
            }
        }
    )*};
}

per_cluster! {
    /// Where each cluster is active. Cloning it is cheap.
    Deployment of Active,
    /// The nodes that hold each cluster, in any role. No fault changes them.
    Allocations of NodeSet,
}

impl Deployment {
    /// With each entry put through `change`. If none changes, the two share their memory.
    pub(crate) fn changed(&self, mut change: impl FnMut(ClusterIx, Active) -> Active) -> Self {
        let entries = Vec::from_iter(self.iter().map(|(cluster, active)| change(cluster, active)));
        if *entries == *self.entries { self.clone() } else { Self::from_iter(entries) }
    }

    /// Without the clusters whose master starts cold, given what was `warm` before the fault.
    pub(crate) fn without_cold_starts(&self, warm: &Self) -> Self {
        self.changed(|cluster, active| match active.master {
            Some(node) if !warm[cluster].nodes().contains(node) => Active::OFF,
            _ => active,
        })
    }
}

/// An initial deployment with its allocations.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    /// The nodes that hold each cluster.
    pub allocations: Allocations,
    /// Where each cluster runs before any fault.
    pub deployment: Deployment,
}

impl Layout {
    /// What `cluster` is on `node` before any fault; `None` if it is not allocated there.
    pub fn role(&self, cluster: ClusterIx, node: NodeIx) -> Option<Role> {
        self.allocations[cluster].contains(node).then(|| self.deployment[cluster].role_on(node))
    }
}
