//! What an edit moved, and which features it made better or worse.

use std::collections::{HashMap, HashSet};

use failop_core::analysis::{Analysis, Service, StateIx};
use failop_core::project::{List, Project, Role};
use failop_core::report::words;
use failop_core::vehicle::{ClusterIx, ComponentIx, FeatureIx, NodeIx, NodeSet};

use crate::gui::items;

/// One role of a cluster that now lies elsewhere.
pub struct Move {
    pub cluster: ClusterIx,
    pub role: Role,
    /// The names of the nodes that it left, which may no longer exist.
    pub from: String,
    pub to: NodeSet,
}

pub struct Trend {
    pub feature: FeatureIx,
    pub better: bool,
    pub detail: String,
}

#[derive(Default)]
pub struct Shift {
    pub moves: Vec<Move>,
    /// Worse ones first.
    pub trends: Vec<Trend>,
}

impl Shift {
    pub fn between(before: &Analysis, after: &Analysis) -> Self {
        let mut trends = trends(before, after);
        trends.sort_by_key(|trend| trend.better);
        Self { moves: moves(before, after), trends }
    }

    pub fn is_empty(&self) -> bool {
        self.moves.is_empty() && self.trends.is_empty()
    }

    /// `2 moved · 1 feature worse`.
    pub fn summary(&self) -> String {
        let better = self.trends.iter().filter(|trend| trend.better).count();
        let features = |number: usize, how| (number > 0).then(|| format!("{} {how}", words::count(number, "feature")));
        let moved = (!self.moves.is_empty()).then(|| words::count(self.moves.len(), "move"));
        let parts = [moved, features(self.trends.len() - better, "worse"), features(better, "better")];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
    }
}

/// For each item of `after`, its position in `before`: by id, or by place if it was renamed.
fn origins(before: &Project, after: &Project, list: List) -> Vec<Option<usize>> {
    let old: HashMap<&str, usize> = items::all(before, list).map(|it| (items::id(before, it), it.index)).collect();
    let kept: HashSet<&str> = items::all(after, list).map(|item| items::id(after, item)).collect();
    let renamed = |item| old.len() == kept.len() && !kept.contains(items::id(before, item));
    let origin = |item| old.get(items::id(after, item)).copied().or_else(|| renamed(item).then_some(item.index));
    items::all(after, list).map(origin).collect()
}

fn moves(before: &Analysis, after: &Analysis) -> Vec<Move> {
    let Some((old, new)) = before.layout.as_ref().zip(after.layout.as_ref()) else { return Vec::new() };
    let origins = |list| origins(before.vehicle.project(), after.vehicle.project(), list);
    let (components, nodes) = (origins(List::Components), origins(List::Nodes));
    let was = |node: NodeIx| nodes[node.get()].map(NodeIx::new);
    let mut moves = Vec::new();
    for cluster in after.vehicle.cluster_indices() {
        let members = after.vehicle[cluster].components.iter().filter_map(|member| components[member.get()]);
        let mut earlier: Vec<_> = members.map(|member| before.vehicle.cluster_of(ComponentIx::new(member))).collect();
        earlier.dedup();
        for &role in Role::ALL {
            let now = || new.allocations[cluster].iter().filter(|&node| new.role(cluster, node) == Some(role));
            let stayed: NodeSet = now().filter_map(was).collect();
            moves.extend(earlier.iter().find_map(|&earlier| {
                let held = old.allocations[earlier].iter().filter(|&node| old.role(earlier, node) == Some(role));
                let held: NodeSet = held.collect();
                let to: NodeSet = now().filter(|&node| !was(node).is_some_and(|node| held.contains(node))).collect();
                let left = held - stayed;
                let moved = !left.is_empty() && !to.is_empty();
                moved.then(|| Move { cluster, role, from: words::nodes(&before.vehicle, left), to })
            }));
        }
    }
    moves
}

fn trends(before: &Analysis, after: &Analysis) -> Vec<Trend> {
    // Only what both runs have proven can be compared.
    let depth = before.proven_depth.min(after.proven_depth);
    if depth == 0 {
        return Vec::new();
    }
    let survives = |analysis: &Analysis, at: FeatureIx| analysis.features[at.get()].survives.min(Some(depth));
    let single_faults = |analysis: &Analysis, feature, service| {
        let graph = &analysis.graph;
        graph.leaving(StateIx::INITIAL).filter(|&step| graph[graph[step].to].service(feature) == service).count()
    };
    let level = |level: Option<u32>| level.map_or("nothing".into(), |level| format!("level {level}"));
    let origins = origins(before.vehicle.project(), after.vehicle.project(), List::Features);
    let trend = |(feature, origin): (FeatureIx, Option<usize>)| {
        let earlier = FeatureIx::new(origin?);
        let (was, is) = (survives(before, earlier), survives(after, feature));
        if was != is {
            let detail = format!("survives {}, was {}", level(is), level(was));
            return Some(Trend { feature, better: is > was, detail });
        }
        [(Service::Lost, "lost"), (Service::Degraded, "degraded")].into_iter().find_map(|(service, word)| {
            let (was, is) = (single_faults(before, earlier, service), single_faults(after, feature, service));
            let detail = format!("{word} by {}, was {was}", words::count(is, "single fault"));
            (was != is).then_some(Trend { feature, better: is < was, detail })
        })
    };
    after.vehicle.feature_indices().zip(origins).filter_map(trend).collect()
}
