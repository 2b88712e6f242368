//! The period of a process: the shortest time between its activations in the long run.

use rustc_hash::FxHashMap;

use super::activity::{Activity, ONCE};
use super::model::{Element, Model, child, children, class, name};
use super::quantity::{MILLION, Picos, prescaler, shortest_time, time, upper_bound};
use crate::project::quote;

/// Processes that trigger one another in a row.
const LONGEST_CHAIN: usize = 200;

/// `Ok(None)` for what does not recur; `Err` with the reason where the model sets no bound.
pub(super) type Period = Result<Option<Picos>, String>;

/// The period of two streams of activations together.
fn together(one: Period, other: Period) -> Period {
    Ok(match (one?, other?) {
        (Some(a), Some(b)) => Some(a.checked_mul(b).map_or(a.min(b) / 2, |product| product / (a + b).max(1))),
        (a, b) => a.or(b),
    })
}

fn scaled(period: Period, times: u128, per: u128) -> Period {
    Ok(period?.map(|picos| picos.saturating_mul(times) / per.max(1)))
}

pub(super) struct Periods<'m, 'a> {
    model: &'m Model<'a>,
    /// For each element that activates a task, the processes that set it off and how often.
    fired_by: FxHashMap<Element<'a>, Vec<(Element<'a>, u128)>>,
    /// Of processes and stimuli.
    known: FxHashMap<Element<'a>, Period>,
    depth: usize,
}

impl<'m, 'a> Periods<'m, 'a> {
    pub fn new(model: &'m Model<'a>, processes: &[(Element<'a>, Activity<'a>)]) -> Self {
        let mut fired_by: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (process, activity) in processes {
            activity
                .fires
                .iter()
                .for_each(|(&element, &times)| fired_by.entry(element).or_default().push((*process, times)));
        }
        Self { model, fired_by, known: FxHashMap::default(), depth: 0 }
    }

    /// The period of a process or of a stimulus.
    pub fn of(&mut self, element: Element<'a>) -> Period {
        if let Some(known) = self.known.get(&element) {
            return known.clone();
        }
        if self.depth == 2 * LONGEST_CHAIN {
            return Err(format!("more than {LONGEST_CHAIN} tasks trigger one another in a row"));
        }
        self.known.insert(element, Err("tasks trigger one another in a circle".into()));
        self.depth += 1;
        let period =
            if matches!(class(element), "Task" | "ISR") { self.process(element) } else { self.stimulus(element) };
        self.depth -= 1;
        self.known.insert(element, period.clone());
        period
    }

    fn process(&mut self, process: Element<'a>) -> Period {
        let stimuli = self.model.targets(process, "stimuli");
        if stimuli.is_empty() {
            return Err("it has no stimulus".into());
        }
        stimuli.into_iter().try_fold(None, |sum, stimulus| together(Ok(sum), self.of(stimulus?)))
    }

    fn stimulus(&mut self, stimulus: Element<'a>) -> Period {
        let recurrence = child(stimulus, "recurrence").and_then(time);
        let count = |element: Element, attribute| element.attribute(attribute)?.parse::<u128>().ok();
        let picos = match class(stimulus) {
            "SingleStimulus" => return Ok(None),
            "InterProcessStimulus" => return scaled(self.fired(stimulus), prescaler(stimulus), 1),
            "EventStimulus" => {
                let mut events = self.model.targets(stimulus, "triggeringEvents").into_iter();
                let period = events.try_fold(None, |sum, event| together(Ok(sum), self.event(event?)));
                return scaled(period, prescaler(stimulus), 1);
            }
            "PeriodicStimulus" => recurrence.or_else(|| child(stimulus, "minDistance").and_then(time)),
            "RelativePeriodicStimulus" => child(stimulus, "nextOccurrence").and_then(shortest_time),
            "PeriodicBurstStimulus" => {
                recurrence.zip(count(stimulus, "occurrenceCount")).and_then(|(all, n)| all.checked_div(n))
            }
            "PeriodicSyntheticStimulus" => {
                recurrence.and_then(|all| all.checked_div(children(stimulus, "occurrenceTimes").count() as u128))
            }
            "VariableRateStimulus" => {
                let most = child(stimulus, "occurrencesPerStep").and_then(|rate| upper_bound(rate, MILLION as u64));
                child(stimulus, "step")
                    .and_then(time)
                    .zip(most)
                    .and_then(|(step, most)| (step * MILLION).checked_div(most))
            }
            // n occurrences span at least the lower border, which is n - 1 distances.
            "ArrivalCurveStimulus" => children(stimulus, "entries")
                .filter_map(|entry| {
                    time(child(entry, "lowerTimeBorder")?)?
                        .checked_div(count(entry, "numberOfOccurrences")?.checked_sub(1)?)
                })
                .min(),
            _ => None,
        };
        picos
            .map(Some)
            .ok_or_else(|| format!("the {:.60} {} sets no bound on its rate", class(stimulus), quote(name(stimulus))))
    }

    fn event(&mut self, event: Element<'a>) -> Period {
        match (class(event), event.attribute("eventType").unwrap_or_default()) {
            ("CustomEvent", _) => self.fired(event),
            ("ProcessEvent", "activate" | "start" | "terminate") | ("StimulusEvent", _) => {
                self.of(self.model.target(event, "entity")?)
            }
            ("RunnableEvent", "start" | "terminate") | ("ChannelEvent", "send") => {
                self.fired(self.model.target(event, "entity")?)
            }
            _ => Err(format!("the model does not say how often the event {} occurs", quote(name(event)))),
        }
    }

    fn fired(&mut self, element: Element<'a>) -> Period {
        let sources = self.fired_by.get(&element).cloned();
        let sources = sources.ok_or_else(|| format!("nothing in the model triggers {}", quote(name(element))))?;
        sources.into_iter().try_fold(None, |sum, (process, times)| match times {
            u128::MAX => Err("it is triggered from a while loop".into()),
            _ => together(Ok(sum), scaled(self.of(process), ONCE, times)),
        })
    }
}
