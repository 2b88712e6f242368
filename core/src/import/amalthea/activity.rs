//! Walks an activity graph for its worst case: sequences add up, and a switch takes its largest branch.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::hardware::Core;
use super::model::{Element, Model, child, children, class, name};
use super::quantity::{MILLION, prescaler, upper_bound};
use crate::project::{Asil, quote};

/// Once in every run. It has many divisors, so that the usual prescalers leave no remainder.
pub(super) const ONCE: u128 = 720_720_000;
/// Nested calls, groups and switches.
const DEEPEST: usize = 300;

/// The worst case on one core. Later variants prevail over earlier ones.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ticks {
    AtMost(u128),
    /// With the reason.
    Unbounded(Rc<str>),
    NoFigure,
}

#[derive(Clone)]
pub(super) struct Activity<'a> {
    /// By core.
    pub ticks: Vec<Ticks>,
    /// How often in a run it sets off each element that can activate a task, in units of [`ONCE`].
    pub fires: FxHashMap<Element<'a>, u128>,
    pub asil: Option<Asil>,
    /// Whether it has a runnable that states no ASIL.
    pub has_unrated: bool,
    /// What the figure assumes or leaves out.
    pub caveats: BTreeSet<String>,
}

impl<'a> Activity<'a> {
    fn join(&mut self, other: &Self, combine: fn(u128, u128) -> u128) {
        for (mine, theirs) in self.ticks.iter_mut().zip(&other.ticks) {
            *mine = match (&*mine, theirs) {
                (Ticks::AtMost(one), Ticks::AtMost(other)) => Ticks::AtMost(combine(*one, *other)),
                (one, other) => one.max(other).clone(),
            };
        }
        for (&element, &times) in &other.fires {
            self.fires.entry(element).and_modify(|mine| *mine = combine(*mine, times)).or_insert(times);
        }
        self.asil = self.asil.max(other.asil);
        self.has_unrated |= other.has_unrated;
        self.caveats.extend(other.caveats.iter().cloned());
    }
}

/// The ASIL that a runnable or task states, in its attribute or in a custom property.
fn stated_asil(element: Element) -> Option<Asil> {
    let is_asil =
        |property: &Element| property.attribute("key").is_some_and(|key| key.to_lowercase().starts_with("asil"));
    let property = || child(children(element, "customProperties").find(is_asil)?, "value")?.attribute("value");
    let level =
        element.attribute("asilLevel").filter(|level| *level != "_undefined_").or_else(property)?.to_uppercase();
    Asil::ALL
        .iter()
        .copied()
        .find(|asil| asil.as_str() == level.trim_start_matches("ASIL").trim_matches([' ', '_', '-']))
}

pub(super) struct Walker<'m, 'a> {
    model: &'m Model<'a>,
    cores: &'m [Core<'a>],
    /// The runnables and channels whose events activate tasks.
    watched: FxHashSet<Element<'a>>,
    /// `None` while one is being walked.
    runnables: FxHashMap<Element<'a>, Option<Rc<Activity<'a>>>>,
    depth: usize,
}

impl<'m, 'a> Walker<'m, 'a> {
    pub fn new(model: &'m Model<'a>, cores: &'m [Core<'a>]) -> Self {
        let events =
            model.all("stimuliModel", "stimuli").into_iter().flat_map(|s| model.targets(s, "triggeringEvents"));
        let watched = events.flatten().filter_map(|event| model.target(event, "entity").ok()).collect();
        Self { model, cores, watched, runnables: FxHashMap::default(), depth: 0 }
    }

    pub fn has_reached(&self, runnable: Element<'a>) -> bool {
        self.runnables.contains_key(&runnable)
    }

    /// One run of a task, an interrupt routine or a runnable.
    pub fn run(&mut self, owner: Element<'a>) -> Activity<'a> {
        let graph = child(owner, "activityGraph").or(child(owner, "callGraph"));
        let mut activity = self.sequence(graph.unwrap_or(owner));
        let asil = stated_asil(owner);
        activity.asil = activity.asil.max(asil);
        activity.has_unrated = if class(owner) == "Runnable" {
            activity.has_unrated || asil.is_none()
        } else {
            activity.has_unrated && asil.is_none()
        };
        activity
    }

    fn uniform(&self, ticks: Ticks) -> Activity<'a> {
        let (fires, caveats) = Default::default();
        Activity { ticks: vec![ticks; self.cores.len()], fires, asil: None, has_unrated: false, caveats }
    }

    fn nothing(&self) -> Activity<'a> {
        self.uniform(Ticks::AtMost(0))
    }

    fn unbounded(&self, reason: &str) -> Activity<'a> {
        self.uniform(Ticks::Unbounded(reason.into()))
    }

    fn caveat(&self, caveat: &str) -> Activity<'a> {
        Activity { caveats: BTreeSet::from([caveat.to_owned()]), ..self.nothing() }
    }

    fn sequence(&mut self, parent: Element<'a>) -> Activity<'a> {
        if self.depth == DEEPEST {
            return self.unbounded(&format!("calls are nested deeper than the limit of {DEEPEST}"));
        }
        self.depth += 1;
        let mut total = self.nothing();
        let is_item =
            |node: &Element| matches!(node.tag_name().name(), "items" | "graphEntries" | "calls" | "runnableItems");
        for item in parent.children().filter(is_item) {
            let mut activity = self.item(item);
            let every = prescaler(item);
            activity
                .fires
                .values_mut()
                .filter(|times| **times < u128::MAX)
                .for_each(|times| *times = times.div_ceil(every));
            if every > 1 && activity.ticks.iter().any(|ticks| *ticks != Ticks::AtMost(0)) {
                activity.caveats.insert("a call that is made only every few runs is counted in every run".into());
            }
            total.join(&activity, u128::saturating_add);
        }
        self.depth -= 1;
        total
    }

    fn item(&mut self, item: Element<'a>) -> Activity<'a> {
        match class(item) {
            "Ticks" => {
                Activity { ticks: self.cores.iter().map(|core| self.ticks(item, core)).collect(), ..self.nothing() }
            }
            "ExecutionNeed" => self.needs(item),
            "Group" | "CallSequence" => self.sequence(item),
            "Switch" | "ModeSwitch" | "ProbabilitySwitch" | "RunnableModeSwitch" | "RunnableProbabilitySwitch" => {
                let mut worst = self.nothing();
                for branch in children(item, "entries").chain(children(item, "defaultEntry")) {
                    worst.join(&self.sequence(branch), u128::max);
                }
                worst
            }
            "WhileLoop" => self.repeated(item),
            "RunnableCall" | "TaskRunnableCall" => {
                let mut call = self.call(item, "runnable");
                if child(item, "statistic").is_some_and(|call| child(call, "statistic").is_some()) {
                    call.caveats.insert("a call is counted once, whatever its statistic says".into());
                }
                call
            }
            "SynchronousServerCall" | "AsynchronousServerCall" => {
                let mut call = self.call(item, "serverRunnable");
                call.caveats.insert("the time of a server runnable is counted for its caller".into());
                call
            }
            "InterProcessTrigger" => self.firing(self.model.target(item, "stimulus").ok()),
            "CustomEventTrigger" => self.firing(self.model.target(item, "event").ok()),
            "ChannelSend" => {
                self.firing(self.model.target(item, "data").ok().filter(|channel| self.watched.contains(channel)))
            }
            "WaitEvent" | "SemaphoreAccess" | "GetResultServerCall" if waits_actively(item) => {
                self.caveat("it waits actively, which keeps its core busy; that time is NOT in its WCET")
            }
            "LabelAccess"
            | "ModeLabelAccess"
            | "ChannelReceive"
            | "SenderReceiverRead"
            | "SenderReceiverWrite"
            | "WaitEvent"
            | "SetEvent"
            | "ClearEvent"
            | "SemaphoreAccess"
            | "GetResultServerCall"
            | "SchedulePoint"
            | "TerminateProcess"
            | "EnforcedMigration" => self.nothing(),
            unknown => self.unbounded(&format!("it has an item of the unknown type {}", quote(unknown))),
        }
    }

    fn firing(&self, element: Option<Element<'a>>) -> Activity<'a> {
        Activity { fires: element.map(|element| (element, ONCE)).into_iter().collect(), ..self.nothing() }
    }

    fn ticks(&self, item: Element<'a>, core: &Core<'a>) -> Ticks {
        let is_for_core =
            |entry: &Element<'a>| core.definition.is_some() && self.model.target(*entry, "key").ok() == core.definition;
        let own = children(item, "extended").find(is_for_core).and_then(|entry| child(entry, "value"));
        match own.or(child(item, "default")) {
            Some(deviation) => upper_bound(deviation, 1).map_or_else(|| no_upper_bound(deviation), Ticks::AtMost),
            None if child(item, "extended").is_none() => Ticks::Unbounded("one of its Ticks items has no value".into()),
            None => Ticks::NoFigure,
        }
    }

    /// A need, such as instructions, takes ticks by the core's feature of that category.
    fn needs(&self, item: Element<'a>) -> Activity<'a> {
        let mut total = self.nothing();
        if child(item, "default").or(child(item, "extended")).is_some() {
            return self.unbounded("it has an execution need in the form of an older schema");
        }
        for need in children(item, "needs") {
            let category = self.model.target(need, "key").map_or(need.attribute("key").unwrap_or_default(), name);
            let ticks = |core: &Core| match (
                core.rates.iter().filter(|(of, _)| *of == category).map(|(_, rate)| *rate).min(),
                child(need, "value"),
            ) {
                (None, _) => Ticks::NoFigure,
                (Some(rate), Some(amount)) => upper_bound(amount, 1)
                    .map_or_else(|| no_upper_bound(amount), |n| Ticks::AtMost((n * MILLION).div_ceil(rate))),
                (_, None) => Ticks::Unbounded("one of its execution needs has no value".into()),
            };
            total.join(
                &Activity { ticks: self.cores.iter().map(ticks).collect(), ..self.nothing() },
                u128::saturating_add,
            );
        }
        total
    }

    fn repeated(&mut self, item: Element<'a>) -> Activity<'a> {
        let mut body = self.sequence(item);
        for ticks in body.ticks.iter_mut().filter(|ticks| matches!(ticks, Ticks::AtMost(1..))) {
            *ticks = Ticks::Unbounded("it has a while loop, for which the model gives no bound".into());
        }
        body.fires.values_mut().for_each(|times| *times = u128::MAX);
        body
    }

    fn call(&mut self, item: Element<'a>, feature: &'static str) -> Activity<'a> {
        let runnable = match self.model.target(item, feature) {
            Ok(runnable) => runnable,
            Err(reason) => return self.unbounded(&reason),
        };
        match self.runnables.get(&runnable) {
            Some(Some(known)) => return Activity::clone(known),
            Some(None) => return self.unbounded(&format!("the runnable {} calls itself", quote(name(runnable)))),
            None => self.runnables.insert(runnable, None),
        };
        let mut activity = self.run(runnable);
        if self.watched.contains(&runnable) {
            activity.fires.insert(runnable, ONCE);
        }
        if !runnable
            .descendants()
            .any(|item| matches!(class(item), "Ticks" | "ExecutionNeed") || class(item).ends_with("Call"))
        {
            activity.caveats.insert("it calls a runnable that has no ticks, which is counted as taking no time".into());
        }
        self.runnables.insert(runnable, Some(Rc::new(activity.clone())));
        activity
    }
}

fn waits_actively(item: Element) -> bool {
    item.attribute("waitingBehaviour") == Some("active") || item.attribute("blockingType") == Some("active_wait")
}

fn no_upper_bound(deviation: Element) -> Ticks {
    Ticks::Unbounded(format!("a {:.60} in it has no usable upper bound", class(deviation)).into())
}
