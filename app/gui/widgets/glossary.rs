//! The terms of art, each explained in one sentence.

use egui::Response;

use crate::gui::theme;

macro_rules! terms {
    ($($term:ident $name:literal $meaning:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Term {
            $($term),*
        }

        impl Term {
            pub const ALL: &[Self] = &[$(Self::$term),*];

            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            pub fn meaning(self) -> &'static str {
                [$($meaning),*][self as usize]
            }
        }
    };
}

terms! {
    Aggregate "Aggregate" "A smart sensor or actuator, which works until its supply fails."
    Asil "ASIL" "The automotive safety integrity level of ISO 26262, from QM (none) through A to D (highest)."
    Cluster "Cluster" "Components with the same ASIL, fail-op level and label, which are deployed together."
    ClusterLabel "Cluster label" "Splits a class: components of one class with different labels form different clusters."
    Clustering "Clustering" "Whether components of one class are deployed together, or each on its own."
    Cold "Cold" "A fail-operational cluster that can wait for a passive copy to be started."
    Component "Component (ASWC)" "An application software component: a piece of software that a node executes in each cycle."
    Coverage "Coverage" "The share of a part's faults that is detected and isolated; the rest leave the car out of control."
    Cycle "Cycle" "The platform's repeating time slice, in which each node offers its time budget."
    Degraded "Degraded" "A feature whose full form is gone but whose fallback still works."
    Depth "Depth" "How many faults in a row are analysed."
    FailOp "Fail-op level" "The number of node isolations after which a component must still run."
    Fallback "Fallback" "A reduced form of a feature, in which it counts as degraded and not as lost."
    Feature "Feature" "Something that the driver notices, provided while all its components have a master."
    Fit "Failure rate" "Failures in 10⁹ hours of operation (FIT)."
    Flash "Flash" "Storage that every copy of a cluster takes, passive ones too."
    Frt "Fault-recovery time (FRT)" "How long the platform takes to start a passive copy after a fault."
    Gap "Gap" "A hot cluster runs again only after a cold start, which takes longer than it tolerates."
    Hot "Hot" "A fail-operational cluster whose fault-tolerance time is below the fault-recovery time, so it needs a running standby."
    LastSupply "Standby on the last supply" "Lets master and standby share a supply once every alive node is on that one."
    Level "Level" "1 after one fault; after each further one, the larger of one more and the number of dead nodes."
    Link "Link" "An Ethernet connection; with no links at all, everything counts as connected."
    Master "Master" "The running instance of a cluster whose outputs count."
    MinFtt "Fault-tolerance time (minFTT)" "The longest that a component may be out of service."
    Mission "Mission" "The operating time over which the odds of a loss are worked out."
    Need "Need" "A group of aggregates of which a feature must reach at least one."
    Node "Node (DCC)" "A duplex control computer: one of the central computers, which is isolated when it fails."
    Owed "Owed" "A cluster is owed while its fail-op level is at least the level of the situation."
    Pag "PAG" "The platform availability graph: a vertex for each set of alive nodes, an edge for each fault."
    Passive "Passive" "A copy that is in a node's memory and is not executed."
    Period "Period" "How often a component runs; its time in each cycle is then WCET × cycle / period."
    Pin "Pin" "Your hard rule for where a cluster must, or must not, be in the initial deployment."
    Points "Points" "What running instances are worth: ASIL + fail-op + 2 for a master, one less for a standby, unless set by hand."
    Policy "Policy" "What a redeployment saves first: the clusters that are owed, or simply the most points."
    Ram "RAM" "Memory that masters and standbys take."
    Standby "Standby" "A second running instance on another supply, which takes over at once."
    Supply "Supply" "A power supply; losing it takes out every node and aggregate on it."
    TimeBudget "Time budget" "The execution time that a node offers in each cycle."
    Violation "Violation" "A cluster that is owed has no master, or a feature is lost within its required level."
    Wcet "WCET" "The worst-case execution time of one run of a component."
}

/// Adds a term's tooltip to a widget.
pub trait Explained {
    fn explained(self, term: Term) -> Self;
}

impl Explained for Response {
    fn explained(self, term: Term) -> Self {
        self.on_hover_ui(|ui| {
            ui.label(theme::strong(term.name()));
            ui.label(term.meaning());
        })
    }
}
