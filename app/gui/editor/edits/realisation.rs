//! Treats a feature's full form and its fallback alike.

use failop_core::project::{AggregateId, ComponentId, Feature, Item, List, Project};

use crate::gui::items;

/// The full form of a feature, or its fallback.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Realisation {
    pub feature: usize,
    pub fallback: bool,
}

pub type Needs = Vec<Vec<AggregateId>>;

impl Realisation {
    pub fn full(feature: usize) -> Self {
        Self { feature, fallback: false }
    }

    /// The forms that a feature has.
    pub fn both(project: &Project, feature: usize) -> impl Iterator<Item = Self> + use<> {
        let fallback = project.features[feature].fallback.is_some().then_some(Self { feature, fallback: true });
        std::iter::once(Self::full(feature)).chain(fallback)
    }

    pub fn parts(self, project: &Project) -> (&[ComponentId], &[Vec<AggregateId>]) {
        let feature = &project.features[self.feature];
        match (&feature.fallback, self.fallback) {
            (_, false) => (&feature.components, &feature.needs),
            (Some(fallback), true) => (&fallback.components, &fallback.needs),
            (None, true) => (&[], &[]),
        }
    }

    pub fn parts_mut(self, project: &mut Project) -> (&mut Vec<ComponentId>, &mut Needs) {
        let feature = &mut project.features[self.feature];
        if self.fallback {
            let fallback = feature.fallback.get_or_insert_default();
            (&mut fallback.components, &mut fallback.needs)
        } else {
            (&mut feature.components, &mut feature.needs)
        }
    }

    pub fn label(self, project: &Project) -> String {
        let name = items::short_label(project, Item { list: List::Features, index: self.feature });
        if self.fallback { format!("the fallback of {name}") } else { name }
    }
}

/// The components and needs of each form that a feature has.
pub fn forms_mut(feature: &mut Feature) -> impl Iterator<Item = (&mut Vec<ComponentId>, &mut Needs)> {
    let fallback = feature.fallback.as_mut().map(|fallback| (&mut fallback.components, &mut fallback.needs));
    std::iter::once((&mut feature.components, &mut feature.needs)).chain(fallback)
}
