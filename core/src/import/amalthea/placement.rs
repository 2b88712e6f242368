//! Makes the placement from the model's own mapping of tasks to cores.

use rustc_hash::FxHashMap;

use super::element::Element;
use super::model::{Lookup, fragment};
use super::unique_name::UniqueName;
use super::{ModelReader, text};
use crate::import::field::Field;
use crate::import::record::{Record, Value};
use crate::project::{Role, Time, quote};
use crate::sorting::SharedSort;

/// Each kind of allocation: its tag, what it allocates, and to what.
pub(super) const ALLOCATIONS: [[&str; 3]; 3] = [
    ["taskAllocation", "task", "scheduler"],
    ["isrAllocation", "isr", "controller"],
    ["runnableAllocation", "entity", "scheduler"],
];

impl<'a> ModelReader<'_, 'a> {
    /// A scheduler's name, which is all that tells it where the file of the operating system is not given.
    fn scheduler(&self, allocation: Element<'a>, feature: &'static str) -> Option<String> {
        let reference = *self.model.references(allocation, feature).first()?;
        Some(match (UniqueName::parse(fragment(reference)), self.model.look_up(allocation, reference)) {
            (Some(name), _) => name.dotted(),
            (None, Lookup::Found(scheduler)) => self.model.unique_name(scheduler).dotted(),
            (None, _) => reference.to_owned(),
        })
    }

    fn cores_named(&self, allocation: Element<'a>, feature: &'static str) -> Vec<usize> {
        let units = self.model.targets(allocation, feature).into_iter().flatten();
        units.filter_map(|unit| self.cores.iter().position(|core| core.unit == unit)).collect()
    }

    /// For each element that is mapped, the cores of its affinity, or else those of its scheduler.
    fn mapped_cores(&self) -> FxHashMap<Element<'a>, Vec<usize>> {
        let mut of_scheduler: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for allocation in self.model.all("mappingModel", "schedulerAllocation") {
            if let Some(scheduler) = self.scheduler(allocation, "scheduler") {
                of_scheduler.entry(scheduler).or_default().extend(self.cores_named(allocation, "responsibility"));
            }
        }
        let mut mapped = FxHashMap::default();
        for [tag, subject, scheduler] in ALLOCATIONS {
            for allocation in self.model.all("mappingModel", tag) {
                let Ok(element) = self.model.target(allocation, subject) else { continue };
                let cores = if self.model.references(allocation, "affinity").is_empty() {
                    let cores = self.scheduler(allocation, scheduler).and_then(|name| of_scheduler.get(&name));
                    cores.cloned().unwrap_or_default()
                } else {
                    self.cores_named(allocation, "affinity")
                };
                mapped.insert(element, cores);
            }
        }
        mapped
    }

    pub(super) fn placement(&mut self, components: &[(Element<'a>, Record)], cycle: Time) -> Vec<Record> {
        let mapped = self.mapped_cores();
        let mut mapped: Vec<_> = components.iter().filter_map(|(it, record)| Some((record, mapped.get(it)?))).collect();
        // Those with a choice go where the others leave room.
        mapped.shared_sort_by_key(|(_, cores)| cores.len() > 1);
        let (mut loads, mut records) = (vec![0.0; self.cores.len()], Vec::new());
        for (record, cores) in mapped {
            let period = if let Some(Value::Time(period)) = record.get(Field::Period) { *period } else { cycle };
            let load_on = |core: usize| match record.get(Field::WcetOn) {
                Some(Value::Times(times)) => {
                    Some(times.get(&self.node_types[core].as_str().into())?.millis_f64() / period.millis_f64())
                }
                _ => Some(0.0),
            };
            let totals = cores.iter().filter_map(|&core| Some((core, loads[core] + load_on(core)?)));
            let Some((core, total)) = totals.min_by(|one, other| f64::total_cmp(&one.1, &other.1)) else {
                self.skip(&record.place, "its mapping, which leads to no core that has a WCET for it");
                continue;
            };
            loads[core] = total;
            if cores.len() > 1 {
                self.assume(&record.place, "the model maps it to several cores; it is placed on the least loaded");
            }
            let values = vec![
                (Field::Component, text(record.text(Field::Name).unwrap_or_default())),
                (Field::Node, text(&self.cores[core].name)),
                (Field::Role, Value::Word(Role::Master.as_str())),
            ];
            records.push(Record { place: record.place.clone(), values, ..Record::default() });
        }
        for (core, load) in self.cores.iter().zip(loads).filter(|(_, load)| *load > 1.0 + 1e-9) {
            let message = format!(
                "the model's own mapping loads it to {:.0} % in the worst case, so an analysis has to move some of that",
                (load * 100.0).ceil()
            );
            self.assume(&format!("node {}", quote(&core.name)), message);
        }
        records
    }
}
