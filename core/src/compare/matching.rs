//! Which item of the new project is which of the old.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::project::{Link, Project};
use crate::sorting::SharedSort;
use crate::vehicle::{AggregateIx, ComponentIx, Element, LinkIx, NodeIx, SupplyIx, ZoneIx};

/// What makes two items the same, if neither id nor name does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LastResort {
    Nothing,
    /// Their place in lists of equal length: one edit that changes an id there is a rename.
    Place,
}

/// For each item of a new list, its position in the old one.
pub(crate) struct Origins {
    pub(crate) of: Vec<Option<usize>>,
    old_count: usize,
}

impl Origins {
    /// Items are given by id and label.
    pub(super) fn new(old: &[(&str, &str)], new: &[(&str, &str)], last_resort: LastResort) -> Self {
        let by_id: FxHashMap<&str, usize> = old.iter().enumerate().map(|(position, (id, _))| (*id, position)).collect();
        let kept: FxHashSet<&str> = new.iter().map(|(id, _)| *id).collect();
        let gone = old.iter().enumerate().rev().filter(|(_, (id, _))| !kept.contains(id));
        let mut by_label: FxHashMap<&str, usize> = gone.map(|(position, (_, label))| (*label, position)).collect();
        let of = new.iter().map(|(id, label)| by_id.get(id).copied().or_else(|| by_label.remove(label))).collect();
        let mut origins = Self { of, old_count: old.len() };
        if last_resort == LastResort::Place && old.len() == new.len() {
            origins.gone().for_each(|position| _ = origins.of[position].get_or_insert(position));
        }
        origins
    }

    /// The positions of the old items that no new one is.
    pub(crate) fn gone(&self) -> impl Iterator<Item = usize> + use<> {
        let matched: FxHashSet<usize> = self.of.iter().flatten().copied().collect();
        (0..self.old_count).filter(move |position| !matched.contains(position))
    }

    /// The new and the old position of each item that both lists have.
    pub(crate) fn kept(&self) -> impl Iterator<Item = (usize, usize)> {
        self.of.iter().enumerate().filter_map(|(position, was)| Some((position, (*was)?)))
    }
}

/// Two projects' items, matched by id, else by name.
pub(crate) struct Matching {
    supplies: Origins,
    zones: Origins,
    pub(super) links: Origins,
    pub(crate) nodes: Origins,
    pub(crate) aggregates: Origins,
    pub(crate) components: Origins,
    pub(super) channels: Origins,
    pub(crate) features: Origins,
}

impl Matching {
    pub(crate) fn of(old: &Project, new: &Project, last_resort: LastResort) -> Self {
        macro_rules! origins {
            ($list:ident) => {{
                let [old, new] =
                    [old, new].map(|it| Vec::from_iter(it.$list.iter().map(|it| (it.id.as_str(), it.label()))));
                Origins::new(&old, &new, last_resort)
            }};
        }
        let (nodes, aggregates) = (origins!(nodes), origins!(aggregates));
        let renamed = nodes.kept().map(|(is, was)| (new.nodes[is].id.as_str(), old.nodes[was].id.as_str()));
        let renamed = renamed.chain(
            aggregates.kept().map(|(is, was)| (new.aggregates[is].id.as_str(), old.aggregates[was].id.as_str())),
        );
        let links = [link_names(&old.links, &FxHashMap::default()), link_names(&new.links, &renamed.collect())];
        let [old_links, new_links] =
            links.each_ref().map(|it| Vec::from_iter(it.iter().map(|(id, ends)| (&**id, &**ends))));
        Self {
            supplies: origins!(supplies),
            zones: origins!(zones),
            links: Origins::new(&old_links, &new_links, last_resort),
            nodes,
            aggregates,
            components: origins!(components),
            channels: origins!(channels),
            features: origins!(features),
        }
    }

    /// What an element of the new project was in the old.
    pub(crate) fn was(&self, element: Element) -> Option<Element> {
        let at = element.item().index;
        Some(match element {
            Element::Node(_) => Element::Node(NodeIx::new(self.nodes.of[at]?)),
            Element::Supply(_) => Element::Supply(SupplyIx::new(self.supplies.of[at]?)),
            Element::Zone(_) => Element::Zone(ZoneIx::new(self.zones.of[at]?)),
            Element::Aggregate(_) => Element::Aggregate(AggregateIx::new(self.aggregates.of[at]?)),
            Element::Link(_) => Element::Link(LinkIx::new(self.links.of[at]?)),
            Element::Component(_) => Element::Component(ComponentIx::new(self.components.of[at]?)),
        })
    }
}

/// For each link its id, and its ends by their old ids with its number among the links between them. Those stand
/// in for a missing id.
fn link_names(links: &[Link], old_ids: &FxHashMap<&str, &str>) -> Vec<(String, String)> {
    let mut twins: FxHashMap<[&str; 2], usize> = FxHashMap::default();
    let names = links.iter().map(|link| {
        let mut ends = link.between.each_ref().map(|end| old_ids.get(end.as_str()).copied().unwrap_or(end.as_str()));
        ends.shared_sort();
        let ends = format!("{ends:?} {}", twins.entry(ends).and_modify(|number| *number += 1).or_default());
        (link.id.as_ref().map_or_else(|| ends.clone(), |id| id.as_str().into()), ends)
    });
    names.collect()
}
