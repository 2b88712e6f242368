//! The PAG on a canvas that pans and zooms.

mod camera;
mod edge;
mod layout;
mod stage;
mod vertex;

use std::collections::HashMap;

use egui::{Align2, EventFilter, Rect, Response, Sense, Stroke, Ui, UiBuilder, Vec2, vec2};
use egui_phosphor::regular as icon;
use failop_core::analysis::VertexIx;
use failop_core::report::words;
use failop_core::vehicle::Fault;

use self::camera::Camera;
use self::edge::Edge;
use self::layout::Layout;
use self::stage::{Drawing, Stage};
use self::vertex::{Face, Look};
use super::excerpt::{Excerpt, Scope};
use super::summary;
use crate::gui::results::cached::Cached;
use crate::gui::results::run::pag::Arrow;
use crate::gui::results::shown::Shown;
use crate::gui::results::walk::Trail;
use crate::gui::results::{marks, pieces};
use crate::gui::theme::{self, size, space};
use crate::gui::widgets::{Explained, Term, icon_button, name_for_accessibility, one_line};

/// Holds the bands' labels.
const GUTTER: f32 = 44.0;
const FOOTER: f32 = 30.0;
const ZOOM_STEP: f32 = 1.4;
/// With more edges than this, only those of the selected and the hovered vertex are drawn.
const MOST_PLAIN_EDGES: usize = 140;
/// The other edges are labelled too if each has this much of the room between the bands, in square points.
const ROOM_PER_LABEL: f32 = 5000.0;

/// How much an edge stands out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Weight {
    Plain,
    /// It leaves the selected vertex.
    Onward,
    Hovered,
    /// It is part of the way to the selected state.
    Walked,
}

#[derive(Default)]
pub struct GraphCanvas {
    stage: Stage,
    layout: Cached<(Scope, Vec2), Layout>,
    camera: Camera,
    revealed: Option<VertexIx>,
}

impl GraphCanvas {
    pub fn id() -> egui::Id {
        egui::Id::new("PAG")
    }

    pub fn fit(&mut self) {
        self.camera = Camera::default();
    }

    /// Fills `ui`, and returns the vertex that was clicked.
    pub fn show(&mut self, ui: &mut Ui, shown: Shown, excerpt: &Excerpt, trail: &Trail) -> Option<VertexIx> {
        let (view, footer) = ui.max_rect().split_top_bottom_at_y(ui.max_rect().bottom() - FOOTER);
        let canvas = view.with_min_x(view.left() + GUTTER).shrink2(vec2(space::M, space::L));
        if !canvas.is_positive() {
            return None;
        }
        let layout =
            &*self.layout.get((excerpt.scope.clone(), canvas.size()), || Layout::new(&excerpt.rows, canvas.size()));
        let background = backdrop(ui, view);
        self.camera.steer(ui, &background, canvas, layout.closest_zoom());
        let footer_ui = &mut ui.new_child(UiBuilder::new().max_rect(footer.shrink2(vec2(space::M, 1.0))));
        controls(footer_ui, shown, &mut self.camera, canvas.size() / 2.0, layout.closest_zoom());
        ui.painter().hline(view.x_range(), view.bottom(), (1.0, theme::palette(ui).border));
        if background.double_clicked() {
            self.camera = Camera::default();
        }
        if self.revealed.replace(trail.vertex) != Some(trail.vertex) {
            let area = Scene { shown, layout, camera: self.camera, canvas }.rect(trail.vertex);
            self.camera.reveal(area, view);
        }

        let ui = &mut ui.new_child(UiBuilder::new().max_rect(view));
        ui.shrink_clip_rect(view);
        let scene = Scene { shown, layout, camera: self.camera, canvas };
        let (hovered, clicked) = scene.interact(ui, excerpt);
        if clicked.is_some() || background.clicked() {
            background.request_focus();
        }
        let arrows = scene.arrows(excerpt, trail, hovered);
        let (card, zoom) = (layout.card(self.camera.zoom), self.camera.zoom);
        let look = Look { ui, shown, feature: shown.selected_feature(), selected: trail.vertex, hovered, card, zoom };
        let mut drawing = Drawing::new();
        let add =
            |vertex| (vertex, drawing.add_node_with_location(Face { look: &look, vertex }, layout.centers[&vertex]));
        let nodes: HashMap<_, _> = excerpt.vertices().map(add).collect();
        for &(weight, arrow) in &arrows {
            drawing.add_edge_custom(nodes[&arrow.from], nodes[&arrow.to], edge(ui, weight, arrow), |_| {});
        }
        scene.bands(ui);
        ui.painter().extend(self.stage.draw(&mut drawing, zoom, canvas.min.to_vec2() + self.camera.pan));
        scene.labels(ui, excerpt, &arrows, hovered);
        scene.gutter(ui);
        clicked
    }
}

fn backdrop(ui: &Ui, view: Rect) -> Response {
    let response = ui.interact(view, GraphCanvas::id(), Sense::click_and_drag());
    name_for_accessibility(&response, "Platform availability graph");
    let arrows = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
    if response.dragged() {
        ui.ctx().set_cursor_icon(egui::CursorIcon::Grabbing);
    }
    response
}

fn controls(ui: &mut Ui, shown: Shown, camera: &mut Camera, middle: Vec2, closest: f32) {
    let palette = theme::palette(ui);
    let legend = |ui: &mut Ui| {
        ui.add_space(space::S);
        marks::legend(ui);
        marks::key(ui, marks::GAP, palette.warning, "gap").explained(Term::Gap);
        if !shown.analysis.complete {
            marks::key(ui, marks::UNPROVEN, palette.text_weak, "not proven");
        }
        if ui.available_width() > 150.0 {
            ui.label(theme::caption("(name): only in some orders"));
        }
    };
    pieces::toolbar(ui, legend, |ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        if icon_button(ui, icon::CORNERS_OUT, "Fit the graph").clicked() {
            *camera = Camera::default();
        }
        for (icon, name, factor) in
            [(icon::PLUS, "Zoom into the graph", ZOOM_STEP), (icon::MINUS, "Zoom out of the graph", 1.0 / ZOOM_STEP)]
        {
            if icon_button(ui, icon, name).clicked() {
                camera.zoom_by(factor, middle, closest);
            }
        }
    });
}

fn edge(ui: &Ui, weight: Weight, arrow: &Arrow) -> Edge {
    let palette = theme::palette(ui);
    let stroke = match weight {
        Weight::Plain => Stroke::new(1.0, palette.border.lerp_to_gamma(palette.border_strong, 0.8)),
        Weight::Onward => Stroke::new(1.2, palette.text_weak),
        Weight::Hovered => Stroke::new(1.2, palette.accent),
        Weight::Walked => Stroke::new(2.2, palette.accent),
    };
    Edge { stroke, dashed: arrow.faults.iter().all(|fault| matches!(fault, Fault::Supply(_))) }
}

/// The layout as the camera sees it.
#[derive(Clone, Copy)]
struct Scene<'a> {
    shown: Shown<'a>,
    layout: &'a Layout,
    camera: Camera,
    canvas: Rect,
}

impl<'a> Scene<'a> {
    fn rect(self, vertex: VertexIx) -> Rect {
        let center = self.camera.project(self.canvas, self.layout.centers[&vertex]);
        Rect::from_center_size(center, self.layout.card(self.camera.zoom))
    }

    /// Makes each vertex in sight a widget, and returns the hovered and the clicked one.
    fn interact(self, ui: &Ui, excerpt: &Excerpt) -> (Option<VertexIx>, Option<VertexIx>) {
        let (mut hovered, mut clicked) = (None, None);
        for vertex in excerpt.vertices().filter(|&vertex| ui.is_rect_visible(self.rect(vertex))) {
            let response = ui.interact(self.rect(vertex), GraphCanvas::id().with(vertex), Sense::CLICK);
            let name = || summary::name(self.shown, vertex);
            response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, name()));
            clicked = clicked.or(response.clicked().then_some(vertex));
            if response.hovered() {
                hovered = Some(vertex);
                let response = response.on_hover_cursor(egui::CursorIcon::PointingHand);
                response.on_hover_ui(|ui| summary::tooltip(ui, self.shown, vertex));
            }
        }
        (hovered, clicked)
    }

    /// The edges to draw, faintest first.
    fn arrows(self, excerpt: &Excerpt, trail: &Trail, hovered: Option<VertexIx>) -> Vec<(Weight, &'a Arrow)> {
        let (graph, all) = (&self.shown.analysis.graph, &self.shown.outcome.pag.arrows);
        let walked: Vec<_> =
            trail.steps.iter().map(|&step| (graph[graph[step].from].vertex, graph[graph[step].to].vertex)).collect();
        let with_plain = !self.layout.wrapped && excerpt.arrows.len() <= MOST_PLAIN_EDGES;
        let weighed = excerpt.arrows.iter().map(|&position| &all[position]).filter_map(|arrow| {
            let weight = match (arrow.from, arrow.to) {
                ends if walked.contains(&ends) => Weight::Walked,
                (from, to) if hovered == Some(from) || hovered == Some(to) => Weight::Hovered,
                (from, _) if from == trail.vertex => Weight::Onward,
                (from, to) if with_plain && from != to => Weight::Plain,
                _ => return None,
            };
            Some((weight, arrow))
        });
        let mut arrows: Vec<_> = weighed.collect();
        arrows.sort_by_key(|(weight, _)| *weight);
        arrows
    }

    /// Names the fault on each edge that has room for it, the weightiest first.
    fn labels(self, ui: &Ui, excerpt: &Excerpt, arrows: &[(Weight, &Arrow)], hovered: Option<VertexIx>) {
        let (palette, vehicle) = (theme::palette(ui), self.shown.vehicle);
        let cards = excerpt.vertices().map(|vertex| self.rect(vertex));
        let mut taken: Vec<Rect> = cards.filter(|&card| ui.is_rect_visible(card)).collect();
        let gap = self.layout.gap(self.camera.zoom);
        let room = gap * self.canvas.width() * self.camera.zoom * (self.layout.bands.len() - 1) as f32;
        let roomy = room >= ROOM_PER_LABEL * arrows.len() as f32;
        let labelled = arrows.iter().rev().filter(|(weight, _)| *weight > Weight::Plain || roomy);
        for &(weight, arrow) in labelled {
            let names = arrow.faults.iter().map(|&fault| match fault {
                Fault::Node(_) => words::fault(vehicle, fault),
                Fault::Supply(supply) => format!("{}{}", icon::LIGHTNING, vehicle[supply].label()),
            });
            let ink = if weight >= Weight::Hovered { palette.accent } else { palette.text_weak };
            let text =
                one_line(ui, &names.collect::<Vec<_>>().join(" / "), theme::regular(size::SMALL - 0.5), ink, 130.0);
            let size = vec2(text.size().x + 8.0, 14.0);
            let (ends, at_start) = ([arrow.from, arrow.to].map(|end| self.rect(end)), hovered == Some(arrow.to));
            if let Some(place) = edge::place_label(ends, at_start, gap, size, &taken) {
                let outline = (1.0, if weight == Weight::Walked { ink } else { palette.border });
                ui.painter().rect(place, 7, palette.card, outline, egui::StrokeKind::Inside);
                ui.painter().galley(place.center() - text.size() / 2.0, text, ink);
                taken.push(place.expand(1.0));
            }
        }
    }

    fn y(self, in_layout: f32) -> f32 {
        self.camera.project(self.canvas, egui::pos2(0.0, in_layout)).y
    }

    fn bands(self, ui: &Ui) {
        let palette = theme::palette(ui);
        for band in self.layout.bands.iter().skip(1).step_by(2) {
            let strip = Rect::from_x_y_ranges(ui.max_rect().x_range(), self.y(band.y.min)..=self.y(band.y.max));
            ui.painter().rect_filled(strip, 0, palette.card.lerp_to_gamma(palette.canvas, 0.35));
        }
    }

    fn gutter(self, ui: &Ui) {
        let (palette, view) = (theme::palette(ui), ui.max_rect());
        for band in &self.layout.bands {
            let (top, bottom) = (self.y(band.y.min).max(view.top()), self.y(band.y.max).min(view.bottom()));
            if bottom - top > space::L {
                let text =
                    one_line(ui, &format!("{} dead", band.dead), theme::regular(size::SMALL), palette.text_faint, 60.0);
                let place = Align2::LEFT_CENTER
                    .anchor_size(egui::pos2(view.left() + space::M, (top + bottom) / 2.0), text.size());
                if self.camera != Camera::default() {
                    ui.painter().rect_filled(place.expand(3.0), 4, palette.card);
                }
                ui.painter().galley(place.min, text, palette.text_faint);
            }
        }
    }
}
