//! The diagram under the mouse: pan, zoom, select, move and link.

use std::borrow::Cow;

use egui::emath::TSTransform;
use egui::{Pos2, Rangef, Rect, Response, Sense, Ui, Vec2, WidgetInfo, WidgetType};
use failop_core::internal::diagram::{self, BOX, Cable, Diagram};
use failop_core::project::{AggregateKind, Item, List};

use super::damage::Health;
use super::faults::Faults;
use super::paint;
use super::places::{holding_still, position_mut, to_position};
use crate::gui::cx::Cx;
use crate::gui::document::Edit;
use crate::gui::editor::edits::connect::{Held, Plan, Target, plan};
use crate::gui::editor::parts::handle;
use crate::gui::items;
use crate::gui::message::Message;
use crate::gui::selection::Selection;
use crate::gui::widgets::{Emphasis, Gesture, distance_to_path, drag, name_for_accessibility};

const SNAP: f32 = 10.0;
const ZOOMS: Rangef = Rangef { min: 0.02, max: 2.5 };
/// How near the pointer must be to a link, in points.
const LINK_REACH: f32 = 6.0;

#[derive(Default)]
pub struct Canvas {
    /// From the diagram to the canvas's own corner. With none, the diagram is fitted.
    pub camera: Option<TSTransform>,
    /// A change of zoom that a button has asked for.
    pub zoom_step: Option<f32>,
    /// Where, in the diagram, boxes were picked up.
    grabbed_at: Option<Pos2>,
    /// Where the zones' names are while nothing is held.
    tags: Vec<Rect>,
}

/// One frame's view of the scene.
struct Shot<'a> {
    cx: Cx<'a>,
    scene: &'a Diagram,
    faults: Faults<'a>,
    to_screen: TSTransform,
}

impl Shot<'_> {
    fn rect(&self, part: usize) -> Rect {
        self.to_screen * Rect::from_center_size(self.scene.centres[part], BOX)
    }

    /// Has an area stand for a part. Returns its response.
    fn interact(&self, ui: &Ui, rect: Rect, id: egui::Id, item: Item) -> Response {
        let response =
            ui.interact(rect, id, if self.faults.on_click { Sense::click() } else { Sense::click_and_drag() });
        response.widget_info(|| {
            let (name, state) = (items::title(self.cx.project(), item), self.faults.damage.health(item).suffix());
            let route = self.faults.traffic.suffix(item);
            let noun = if item.list == List::Links { " link" } else { "" };
            WidgetInfo::labeled(WidgetType::Button, true, format!("{name}{noun} in the diagram{state}{route}"))
        });
        self.faults.handle(response.clone(), item);
        response
    }

    fn holding_still(&self, plan: Plan) -> Plan {
        Plan { edit: holding_still(self.scene, plan.edit), ..plan }
    }
}

fn fitted(scene: &Diagram, size: Vec2, headroom: f32) -> TSTransform {
    let (bounds, size) = (scene.bounds(), size - Vec2::DOWN * headroom);
    let zoom = ((size - Vec2::splat(24.0)) / bounds.size()).min_elem().clamp(0.02, 1.25);
    TSTransform::new(Vec2::DOWN * headroom + size / 2.0 - bounds.center().to_vec2() * zoom, zoom)
}

fn snapped(point: Pos2) -> Pos2 {
    (point / SNAP).round() * SNAP
}

impl Canvas {
    /// `headroom` is the height at the top that a fitted diagram leaves free for banners.
    pub fn show(&mut self, ui: &mut Ui, scene: &Diagram, faults: Faults, headroom: f32) {
        let cx = faults.cx;
        let (area, background) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        name_for_accessibility(&background, "Hardware diagram");
        ui.shrink_clip_rect(area);
        let camera = self.steer(ui, &background, self.camera.unwrap_or_else(|| fitted(scene, area.size(), headroom)));
        let shot = Shot { cx, scene, faults, to_screen: TSTransform::from_translation(area.min.to_vec2()) * camera };

        let held = drag::held::<Held>(ui.ctx());
        self.grabbed_at = self.grabbed_at.filter(|_| held.is_some());
        let pointer = ui.ctx().pointer_latest_pos().filter(|_| ui.rect_contains_pointer(area));
        let lifted = match held.as_deref() {
            Some(Held::Items(lifted)) if self.grabbed_at.is_some() => lifted.clone(),
            _ => Selection::default(),
        };
        // Over another box, a drag is a cable. Anywhere else it moves what it holds.
        let resting = |&part: &usize| !lifted.contains(scene.parts[part]);
        let under =
            pointer.and_then(|at| (0..scene.parts.len()).filter(resting).rfind(|&it| shot.rect(it).contains(at)));
        let in_diagram = pointer.map(|at| shot.to_screen.inverse() * at);
        let on_tag = pointer.is_some_and(|at| self.tags.iter().any(|tag| tag.contains(at)));
        let shift =
            in_diagram.zip(self.grabbed_at).filter(|_| under.is_none() && !on_tag).map(|(now, then)| now - then);
        let centres: Vec<Pos2> = (0..scene.parts.len())
            .map(|part| {
                shift.filter(|_| !resting(&part)).map_or(scene.centres[part], |by| snapped(scene.centres[part] + by))
            })
            .collect();

        let frames: Vec<Rect> = scene.patches.iter().map(|patch| shot.to_screen * patch.frame(&centres)).collect();
        for (patch, &frame) in scene.patches.iter().zip(&frames) {
            paint::zone(ui, faults, frame, Item { list: List::Zones, index: patch.zone });
        }
        let mut cables = Cow::Borrowed(&scene.links[..]);
        if shift.is_some() {
            diagram::reroute(cables.to_mut(), &centres, |part| !resting(&part));
        }
        links(ui, &shot, &cables, &centres, &background);
        let tags = zone_tags(ui, &shot, &frames);
        if held.is_none() {
            self.tags = tags.iter().map(|&(rect, _)| rect).collect();
        }
        // A zone's name takes what is dropped on it, and nothing moves.
        let tag = pointer
            .and_then(|at| tags.iter().find(|(rect, _)| rect.contains(at)))
            .filter(|_| on_tag && under.is_none());
        if let Some(end) = under {
            for part in (0..centres.len()).filter(|part| !resting(part)) {
                paint::link(
                    ui,
                    &[part, end].map(|it| shot.rect(it).center()),
                    1.5,
                    Health::Working,
                    Emphasis::Selected,
                    false,
                );
            }
        }
        let arriving = pointer.is_some() && matches!(held.as_deref(), Some(Held::New(..)));
        if self.boxes(ui, &shot, &centres) || arriving {
            // The diagram must not be refitted under the pointer.
            self.camera = Some(camera);
        }
        crossings(ui, &shot, &cables, &centres);
        match (held.as_deref(), under, in_diagram) {
            (Some(Held::Items(_)), ..) if let Some(&(rect, zone)) = tag => {
                handle::target_for(ui, cx, rect, items::ZONE_MEMBERS, Target::Zone(zone));
            }
            (Some(held @ (Held::Items(_) | Held::New(List::Zones, _))), Some(end), _) => {
                let target = Target::Endpoint(scene.parts[end]);
                if let Some(plan) = plan(cx.document, held, target) {
                    handle::offer(ui, cx, shot.rect(end), (held, target), plan.map(|plan| shot.holding_still(plan)));
                }
            }
            (Some(held @ Held::New(list @ (List::Nodes | List::Aggregates), _)), _, at) => {
                let plan = plan(cx.document, held, Target::Space).into_iter();
                let created = |plan: Plan| shot.holding_still(placed(plan, cx, *list, at.unwrap_or_default()));
                plan.for_each(|plan| handle::offer(ui, cx, area, (held, Target::Space), plan.map(created)));
            }
            _ if shift.is_some() && ui.input(|input| input.pointer.primary_released()) => {
                finish_move(&shot, &lifted, &centres)
            }
            _ => {}
        }
    }

    fn steer(&mut self, ui: &Ui, background: &Response, before: TSTransform) -> TSTransform {
        let gesture = Gesture::over(ui, background.rect, self.zoom_step.take());
        let camera = gesture.applied(TSTransform::from_translation(background.drag_delta()) * before, ZOOMS);
        if camera != before {
            self.camera = Some(camera);
        }
        camera
    }

    /// Returns whether one was picked up.
    fn boxes(&mut self, ui: &Ui, shot: &Shot, centres: &[Pos2]) -> bool {
        let mut picked_up = false;
        for (part, &item) in shot.scene.parts.iter().enumerate() {
            let rect = shot.to_screen * Rect::from_center_size(centres[part], BOX);
            if !ui.is_rect_visible(rect) {
                continue;
            }
            let response = shot.interact(ui, rect, ui.id().with(item), item);
            paint::part(ui, shot.faults, rect, item, response.hovered() || response.has_focus());
            shot.faults.traffic.paint_overload(ui, item, rect);
            if response.drag_started_by(egui::PointerButton::Primary) {
                self.grabbed_at =
                    ui.input(|input| input.pointer.press_origin()).map(|at| shot.to_screen.inverse() * at);
                picked_up = true;
            }
        }
        picked_up
    }
}

/// Draws the name on each frame of a zone, and returns its place with the zone.
fn zone_tags(ui: &Ui, shot: &Shot, frames: &[Rect]) -> Vec<(Rect, usize)> {
    let patches = shot.scene.patches.iter().zip(frames).enumerate();
    let tags = patches.filter(|(_, (_, frame))| ui.is_rect_visible(**frame)).map(|(number, (patch, &frame))| {
        let zone = Item { list: List::Zones, index: patch.zone };
        let rect = paint::zone_tag(ui, shot.faults, frame, zone, patch.depth, shot.to_screen.scaling);
        shot.interact(ui, rect, ui.id().with((zone, number)), zone);
        (rect.expand(3.0), patch.zone)
    });
    tags.collect()
}

/// A link is clicked and pointed at anywhere, and has a grip in its middle for everything else.
fn links(ui: &Ui, shot: &Shot, cables: &[Cable], centres: &[Pos2], background: &Response) {
    let line = |link: &Cable| Vec::from_iter(link.path(centres).into_iter().map(|point| shot.to_screen * point));
    let nearest = |pointer: Pos2| {
        let distances = cables.iter().map(|link| (link.item, distance_to_path(pointer, &line(link))));
        distances.filter(|&(_, far)| far < LINK_REACH).min_by(|one, other| one.1.total_cmp(&other.1))
    };
    let hovered = background.hover_pos().and_then(nearest).map(|(link, _)| link);
    let mut figures = Vec::new();
    for link in cables.iter().filter(|link| ui.is_rect_visible(Rect::from_points(&line(link)).expand(2.0))) {
        let (item, path) = (link.item, &line(link));
        let is_hub = |end: usize| {
            matches!(
                items::kind(shot.cx.project(), shot.scene.parts[end]),
                Some(AggregateKind::Switch | AggregateKind::Bus)
            )
        };
        let width = if link.ends.into_iter().all(is_hub) { 3.0 } else { 1.5 };
        let grip = Rect::from_center_size(diagram::grip(path), Vec2::splat(2.0 * LINK_REACH));
        let grip = shot.interact(ui, grip, ui.id().with(item), item);
        let is_of_selection = link.ends.iter().any(|&end| shot.cx.selection().contains(shot.scene.parts[end]));
        let lit = is_of_selection || hovered == Some(item) || grip.hovered() || grip.has_focus();
        paint::zone_band(ui, shot.faults, path, item, shot.to_screen.scaling);
        let (traffic, health) = (shot.faults.traffic, shot.faults.damage.health(item));
        traffic.paint_load(ui, item, path);
        paint::link(ui, path, width, health, shot.cx.emphasis(item), lit);
        traffic.paint_route(ui, item, path, shot.scene.parts[link.ends[1]]);
        figures.push((item, line(link), hovered == Some(item) || grip.hovered() || shot.cx.selection().contains(item)));
    }
    for (item, path, is_asked_for) in figures {
        paint::mark_failure(ui, &path, shot.faults.damage.health(item));
        shot.faults.traffic.paint_figure(ui, item, diagram::grip(&path), is_asked_for);
    }
    if let Some(link) = hovered {
        ui.ctx().set_cursor_icon(egui::CursorIcon::PointingHand);
        background.clone().on_hover_ui_at_pointer(|ui| shot.faults.describe(ui, link));
    }
    match hovered {
        _ if !background.clicked() => {}
        Some(link) => shot.faults.click(link),
        None => shot.cx.select(Selection::default()),
    }
}

/// A link with no way round a box is drawn across it, so that it does not seem to end there.
fn crossings(ui: &Ui, shot: &Shot, cables: &[Cable], centres: &[Pos2]) {
    let color = crate::gui::theme::palette(ui).text_weak;
    for cable in cables.iter().filter(|cable| !cable.crossed.is_empty()) {
        let path: Vec<Pos2> = cable.path(centres).into_iter().map(|point| shot.to_screen * point).collect();
        let boxes = cable.crossed.iter().map(|&part| shot.to_screen * Rect::from_center_size(centres[part], BOX));
        for rect in boxes.filter(|&rect| ui.is_rect_visible(rect)) {
            ui.painter().with_clip_rect(rect).line(path.clone(), (1.5, color));
        }
    }
}

/// Has a plan that creates a box put it at `centre`.
fn placed(plan: Plan, cx: Cx, list: List, centre: Pos2) -> Plan {
    let new = Item { list, index: items::count(cx.project(), list) };
    let edit = plan.edit.then(move |project| *position_mut(project, new) = Some(to_position(snapped(centre))));
    Plan { edit, ..plan }
}

fn finish_move(shot: &Shot, lifted: &Selection, centres: &[Pos2]) {
    let places = shot.scene.parts.iter().copied().zip(centres.iter().copied());
    let moved: Vec<(Item, Pos2)> = places.filter(|&(item, _)| lifted.contains(item)).collect();
    let edit = Edit::new(format!("move {}", lifted.describe(shot.cx.project())), move |project| {
        moved.into_iter().for_each(|(item, centre)| *position_mut(project, item) = Some(to_position(centre)));
    });
    shot.cx.post(Message::Edit(holding_still(shot.scene, edit).cosmetic()));
}
