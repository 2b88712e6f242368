//! Runs the ways to find an initial deployment, cheapest first, with growing effort.

use super::encode::Encoding;
use super::exhaust::{Exhausted, exhaust};
use super::packer::Packer;
use super::patterns::Patterns;
use super::problem::{Initial, Spot, layout_of};
use super::{counting, fewest_moves, spread};
use crate::control::{Effort, Steps};
use crate::solve::pb::{Answer, Formula};
use crate::solve::{Engine, Solved, legend, rounds};
use crate::vehicle::Layout;

pub(crate) enum Outcome<T> {
    /// Proven if no other keeps more of the remembered placement.
    Found(Solved<T>),
    Impossible,
    Stopped,
}

impl Initial<'_> {
    pub(crate) fn solve(&self, engine: Engine, effort: &mut Effort) -> Outcome<Layout> {
        match self.place(engine, effort) {
            Outcome::Found(solved) => Outcome::Found(solved.map(|mut spots| {
                spread::even_out(self, &mut spots);
                layout_of(&spots)
            })),
            Outcome::Impossible => Outcome::Impossible,
            Outcome::Stopped => Outcome::Stopped,
        }
    }

    pub(crate) fn to_smtlib(&self) -> String {
        let variables = "cC_mN, cC_sN, cC_pN: cluster C is the master, the standby or passive on node N.";
        Encoding::new(self).formula.to_smtlib(&legend(self.vehicle, "The initial deployment.", variables))
    }

    pub(crate) fn place(&self, engine: Engine, effort: &mut Effort) -> Outcome<Vec<Spot>> {
        if engine == Engine::Z3 {
            return self.ask_z3(effort);
        }
        effort.spend(50 * self.tasks.len() * self.vehicle.all_nodes().len());
        let Some(ideal) = counting::refute(self).is_none().then(|| spread::construct(self)).flatten() else {
            return Outcome::Impossible;
        };
        let most_kept = self.kept(&ideal);
        match self.first_valid(ideal, effort) {
            Outcome::Found(Solved::Unproven(spots)) if self.kept(&spots) < most_kept => {
                Outcome::Found(self.keep_most(spots, effort))
            }
            Outcome::Found(Solved::Unproven(spots)) => Outcome::Found(Solved::Proven(spots)),
            other => other,
        }
    }

    fn first_valid(&self, ideal: Vec<Spot>, effort: &mut Effort) -> Outcome<Vec<Spot>> {
        let remembers = self.kept(&ideal) > 0;
        if remembers {
            let mut careful = Packer::new(self, ideal.clone());
            if effort.within(Steps::millions(2), |effort| careful.pack(false, effort)) {
                return Outcome::Found(Solved::Unproven(careful.spots));
            }
        }
        let mut packer = Packer::new(self, ideal);
        let mut patterns = Patterns::new(self);
        let mut exhausted = false;
        for share in rounds(Steps::millions(1)) {
            if effort.within(share, |effort| packer.pack(true, effort)) {
                return Outcome::Found(Solved::Unproven(packer.spots));
            }
            let answer = match effort.within(Steps(share.0.saturating_mul(2)), |effort| patterns.search(effort)) {
                Exhausted::Stopped if !exhausted => effort.within(Steps(share.0 / 2), |effort| exhaust(self, effort)),
                answer => answer,
            };
            match answer {
                Exhausted::Impossible => return Outcome::Impossible,
                Exhausted::Found(spots) if self.fits(&spots) => return Outcome::Found(Solved::Unproven(spots)),
                Exhausted::Found(_) => exhausted = true,
                Exhausted::Stopped => {}
            }
            match self.try_z3(share, effort) {
                Outcome::Stopped if !effort.is_over() => {}
                Outcome::Stopped => break,
                answer => return answer,
            }
        }
        Outcome::Stopped
    }

    fn keep_most(&self, mut best: Vec<Spot>, effort: &mut Effort) -> Solved<Vec<Spot>> {
        let mut most_kept = None;
        for share in rounds(Steps::millions(200)) {
            if most_kept.is_none() {
                let (spots, proven) = fewest_moves::search(self, &best, share, effort);
                most_kept = proven.then(|| self.kept(&spots));
                if self.kept(&spots) > self.kept(&best) && self.fits(&spots) {
                    best = spots;
                }
            }
            if most_kept == Some(self.kept(&best)) {
                return Solved::Proven(best);
            }
            match self.try_z3(if most_kept.is_some() { Steps::UNLIMITED } else { share }, effort) {
                Outcome::Found(Solved::Proven(spots)) if self.kept(&spots) >= self.kept(&best) => {
                    return Solved::Proven(spots);
                }
                Outcome::Found(found) if self.kept(found.value()) > self.kept(&best) => best = found.value().clone(),
                _ => {}
            }
            if effort.is_over() || most_kept.is_some() {
                break;
            }
        }
        Solved::Unproven(best)
    }

    /// Whether setting Z3 up leaves something of so many steps.
    pub(super) fn is_small_for(&self, steps: Steps) -> bool {
        Formula::setup_steps(2 * self.tasks.len() * self.vehicle.all_nodes().len()) <= steps
    }

    /// Gives Z3 its part of a round, once that is worth setting it up for.
    fn try_z3(&self, round: Steps, effort: &mut Effort) -> Outcome<Vec<Spot>> {
        // Flash is the one thing that the shortcuts cannot prove anything about.
        let share = if self.flash_can_bind() { round } else { Steps(round.0 / 8) };
        if !self.is_small_for(share) {
            return Outcome::Stopped;
        }
        effort.within(share, |effort| self.ask_z3(effort))
    }

    fn ask_z3(&self, effort: &mut Effort) -> Outcome<Vec<Spot>> {
        let encoding = Encoding::new(self);
        match encoding.formula.solve(&[], effort) {
            Answer::Best(assignment) => Outcome::Found(Solved::Proven(encoding.decode(&assignment))),
            Answer::Stopped(Some(assignment)) => Outcome::Found(Solved::Unproven(encoding.decode(&assignment))),
            Answer::Stopped(None) => Outcome::Stopped,
            Answer::Impossible(_) => Outcome::Impossible,
        }
    }
}
