//! The processing units of a model, however deep in its structures.

use rustc_hash::FxHashMap;

use super::model::{Element, Model, child, class, name};
use super::quantity::{hertz, millionths};

pub(super) struct Core<'a> {
    /// Its name, after those of its structures if another core has the same.
    pub name: String,
    pub definition: Option<Element<'a>>,
    /// Or why it has none.
    pub hertz: Result<u128, String>,
    /// How much of each category of need it meets in a tick, in millionths.
    pub rates: Vec<(&'a str, u128)>,
    pub ecu: Option<Element<'a>>,
}

impl Core<'_> {
    pub fn type_name(&self) -> &str {
        self.definition.map_or(&self.name, name)
    }
}

pub(super) fn processing_units<'a>(model: &Model<'a>) -> Vec<Element<'a>> {
    let modules = model.all("hwModel", "structures").into_iter().flat_map(|structure| structure.descendants());
    modules.filter(|module| module.tag_name().name() == "modules" && class(*module) == "ProcessingUnit").collect()
}

pub(super) fn cores<'a>(model: &Model<'a>, units: &[Element<'a>]) -> Vec<Core<'a>> {
    let mut taken: FxHashMap<String, usize> = FxHashMap::default();
    let core = |&unit: &Element<'a>| {
        let mut path: Vec<&str> = unit.ancestors().map(name).filter(|name| !name.is_empty()).collect();
        path.reverse();
        let is_unique = !name(unit).is_empty() && units.iter().filter(|other| name(**other) == name(unit)).count() == 1;
        let label = if is_unique {
            name(unit).to_owned()
        } else if path.is_empty() {
            "core".to_owned()
        } else {
            path.join("/")
        };
        let repeats = *taken.entry(label.clone()).and_modify(|count| *count += 1).or_insert(1);
        let definition = model.target(unit, "definition").ok();
        let features = definition.map(|definition| model.targets(definition, "features")).unwrap_or_default();
        let frequency = |domain| {
            child(domain, "defaultValue").and_then(hertz).ok_or("its frequency domain has no value".to_owned())
        };
        Core {
            name: if repeats > 1 { format!("{label} ({repeats})") } else { label },
            definition,
            hertz: model.target(unit, "frequencyDomain").and_then(frequency),
            rates: features.into_iter().flatten().filter_map(|f| Some((name(f.parent()?), millionths(f)?))).collect(),
            ecu: unit.ancestors().find(|structure| structure.attribute("structureType") == Some("ECU")),
        }
    };
    units.iter().map(core).collect()
}
