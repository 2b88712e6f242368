//! Whether a layout is violated however ties between follow-ups are broken.
//!
//! An analysis takes one of the best follow-ups, and through rule F3 or the network another could
//! fare better. This is an AND-OR search: some fault must lead to a violation after all of them.
//! From format 2 on ties are not listed, and only violations that no earlier follow-up bears on count.

use rustc_hash::FxHashMap;

use super::builder::{GraphBuilder, Outcome};
use super::effects::Arrival;
use super::graph::{State, StateIx};
use super::parent::Parent;
use super::result::Analysis;
use super::run::Run;
use crate::control::{Effort, Steps};
use crate::project::{Format, Policy};
use crate::solve::{Plan, Solved};
use crate::vehicle::{Deployment, Element, FeatureIx, Layout, Network, Platform};

/// The most that listing the ties of one follow-up may take, so that other faults get their turn.
const STEPS_PER_LIST: Steps = Steps::millions(5);

struct Game<'a> {
    run: Run<'a>,
    layout: &'a Layout,
    /// Only its states are used.
    builder: GraphBuilder<'a>,
    known: FxHashMap<(StateIx, u32), bool>,
}

impl Run<'_> {
    /// Whether it is proven that no way of breaking ties keeps a valid layout safe.
    pub(crate) fn is_violated_whatever_the_ties(&self, layout: &Layout, effort: &mut Effort) -> bool {
        if self.vehicle.format() > Format::One {
            return self.is_violated_whatever_the_follow_ups(layout, effort);
        }
        let Ok(builder) = GraphBuilder::new(self.vehicle, &layout.deployment.clone().into(), true) else {
            return false;
        };
        let mut game = Game { run: *self, layout, builder, known: FxHashMap::default() };
        // Iterative deepening: a short way to a violation has the fewest ties along it.
        let depth = self.options.depth.faults(self.vehicle).min(self.vehicle.full_depth());
        (0..=depth).any(|faults| game.is_lost(StateIx::INITIAL, faults, effort))
    }

    /// Having no violation is the first tier, so if the best follow-up of a first fault has one, all do. Later, a
    /// due feature must fall short with its masters on any of their alive holders.
    fn is_violated_whatever_the_follow_ups(&self, layout: &Layout, effort: &mut Effort) -> bool {
        if effort.is_over_now() {
            return false;
        }
        let run = Run { steps_each: effort.left(), ..*self };
        let Ok(analysis) = run.explore(&Solved::Proven(layout.clone()), &mut ()) else { return false };
        effort.spend(analysis.steps.0 as usize);
        let (vehicle, graph) = (self.vehicle, &analysis.graph);
        let is_hopeless =
            |state: &State| state.feature_violations.iter().any(|&it| analysis.falls_short_at_best(state, it));
        let mut first_steps = graph.leaving(StateIx::INITIAL).map(|step| (&graph[step], &graph[graph[step].to]));
        let Some(start) = graph.states.first() else { return false };
        // Other routes, as good as these, might leave other standbys ready.
        let is_only_start = start.optimal && (!vehicle.can_be_crowded() || start.warm == start.deployment);
        start.optimal && start.is_violated()
            || first_steps.any(|(step, to)| is_only_start && to.optimal && (step.is_violated() || to.is_violated()))
            || graph.states.iter().filter(|state| state.is_violated()).any(is_hopeless)
    }
}

impl Analysis {
    /// Whether a feature falls short in a state's situation with its masters on any of their alive holders, and no
    /// data in another's way.
    pub(crate) fn falls_short_at_best(&self, state: &State, feature: FeatureIx) -> bool {
        let (vehicle, situation) = (&*self.vehicle, state.situation);
        let holders = Vec::from_iter(self.known_layout().allocations.iter().map(|(_, homes)| homes & situation.alive));
        let service = Platform::new(vehicle, &holders, &Network::new(vehicle, situation)).service(feature);
        service > vehicle.least_acceptable(feature, situation)
    }
}

impl Game<'_> {
    fn is_lost(&mut self, state: StateIx, faults_left: u32, effort: &mut Effort) -> bool {
        let (situation, violated) = (self.builder.graph[state].situation, self.builder.graph[state].is_violated());
        if violated || faults_left == 0 || effort.is_over() {
            return violated;
        }
        if let Some(&lost) = self.known.get(&(state, faults_left)) {
            return lost;
        }
        let lost =
            self.run.vehicle.fallible(situation).any(|fault| self.is_lost_by(state, fault, faults_left - 1, effort));
        self.known.insert((state, faults_left), lost);
        lost
    }

    fn is_lost_by(&mut self, from: StateIx, fault: Element, faults_left: u32, effort: &mut Effort) -> bool {
        let (Run { vehicle, options, .. }, state) = (self.run, self.builder.graph[from].clone());
        let question = state.question(vehicle, &self.layout.allocations, fault);
        let Solved::Proven(Plan { deployment: best, .. }) = question.solve(options.engine, &options.memo, effort)
        else {
            return false;
        };
        let to = self.step(from, fault, &best);
        // Owed masters are the first tier, so if the best misses one, every tie does.
        if vehicle.project().policy == Policy::RequirementsFirst && !self.builder.graph[to].violations.is_empty() {
            return true;
        }
        let ties = self
            .is_lost(to, faults_left, effort)
            .then(|| effort.within(STEPS_PER_LIST, |effort| question.ties(&best, effort)));
        ties.flatten().is_some_and(|ties| {
            ties.iter().all(|tie| {
                let to = self.step(from, fault, tie);
                self.is_lost(to, faults_left, effort)
            })
        })
    }

    fn step(&mut self, from: StateIx, fault: Element, deployment: &Deployment) -> StateIx {
        let (vehicle, graph, plan) = (self.run.vehicle, &self.builder.graph, Plan::from(deployment.clone()));
        let situation = vehicle.without(graph[from].situation, fault);
        let (network, parent) = (&Network::new(vehicle, situation), &Parent { state: &graph[from], accounts: None });
        let effects =
            Arrival { vehicle, situation, network, parent: Some(parent), peaks: &graph.peaks }.effects(&plan, None);
        self.builder.add_transition(
            from,
            fault,
            Outcome::Found(plan, effects.expect("format 1 has no check here")),
            true,
        )
    }
}
