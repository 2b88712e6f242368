//! Words what was derived for a cluster.

use failop_core::project::{List, Project};
use failop_core::vehicle::Cluster;

use crate::gui::editor::edits::connect::class_name;
use crate::gui::selection::Selection;
use crate::gui::widgets::Term;

/// The label that its members share.
pub fn label<'a>(project: &'a Project, cluster: &Cluster) -> Option<&'a str> {
    project.components[cluster.components[0].get()].cluster.as_deref()
}

/// Its class, after its label if it has one.
pub fn title(project: &Project, cluster: &Cluster) -> String {
    match label(project, cluster) {
        Some(label) => format!("{label} · {}", class_name(cluster)),
        None => class_name(cluster),
    }
}

pub fn members(cluster: &Cluster) -> Selection {
    Selection::of(List::Components, cluster.components.iter().map(|member| member.get()))
}

pub fn points(cluster: &Cluster) -> String {
    if cluster.hot {
        format!("{} points, {} as standby", cluster.master_points, cluster.standby_points)
    } else {
        format!("{} points", cluster.master_points)
    }
}

/// Whether a fail-operational cluster is hot or cold, unless a time is missing, and why.
pub fn readiness(project: &Project, cluster: &Cluster) -> Option<(Option<Term>, String)> {
    (cluster.fail_op > 0).then(|| match (cluster.min_ftt, project.fault_recovery) {
        (Some(ftt), Some(frt)) if cluster.hot => (Some(Term::Hot), format!("minFTT {ftt} < FRT {frt} ms")),
        (Some(ftt), Some(frt)) => (Some(Term::Cold), format!("minFTT {ftt} ≥ FRT {frt} ms")),
        (None, _) => (None, "Hot or cold? Give its minFTT".into()),
        (_, None) => (None, "Hot or cold? Give the project's FRT".into()),
    })
}
