//! The diagram under the mouse: pan, zoom, select, move and link.

use egui::emath::TSTransform;
use egui::{Pos2, Rect, Response, Sense, Ui, Vec2};
use failop_core::project::{Item, List};

use super::layout::BOX;
use super::paint;
use super::scene::{Damage, Health, Scene, position_mut, to_position};
use crate::gui::cx::Cx;
use crate::gui::document::Edit;
use crate::gui::editor::edits::connect::{Held, Plan, Target, plan};
use crate::gui::editor::parts::{handle, row};
use crate::gui::items;
use crate::gui::message::Message;
use crate::gui::selection::Selection;
use crate::gui::widgets::{Emphasis, drag, name_for_accessibility};

const SNAP: f32 = 10.0;
/// How near the pointer must be to a link, in points.
const LINK_REACH: f32 = 6.0;

#[derive(Default)]
pub struct Canvas {
    /// From the diagram to the canvas's own corner. With none, the diagram is fitted.
    pub camera: Option<TSTransform>,
    /// Where, in the diagram, boxes were picked up.
    grabbed_at: Option<Pos2>,
}

/// One frame's view of the scene.
struct Shot<'a> {
    cx: Cx<'a>,
    scene: &'a Scene,
    damage: Option<&'a Damage>,
    to_screen: TSTransform,
}

impl Shot<'_> {
    fn rect(&self, part: usize) -> Rect {
        self.to_screen * Rect::from_center_size(self.scene.centres[part], BOX)
    }

    fn health(&self, part: usize) -> Health {
        self.damage.map_or(Health::Working, |damage| damage.health[part])
    }

    fn holding_still(&self, plan: Plan) -> Plan {
        Plan { edit: self.scene.holding_still(plan.edit), ..plan }
    }
}

fn fitted(scene: &Scene, size: Vec2) -> TSTransform {
    let bounds = scene.bounds();
    let zoom = ((size - Vec2::splat(24.0)) / bounds.size()).min_elem().clamp(0.02, 1.25);
    TSTransform::new(size / 2.0 - bounds.center().to_vec2() * zoom, zoom)
}

fn snapped(point: Pos2) -> Pos2 {
    (point / SNAP).round() * SNAP
}

impl Canvas {
    pub fn show(&mut self, ui: &mut Ui, cx: Cx, scene: &Scene, damage: Option<&Damage>) {
        let (area, background) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        name_for_accessibility(&background, "Hardware diagram");
        ui.shrink_clip_rect(area);
        let camera = self.steer(ui, &background, self.camera.unwrap_or_else(|| fitted(scene, area.size())));
        let shot = Shot { cx, scene, damage, to_screen: TSTransform::from_translation(area.min.to_vec2()) * camera };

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
        let shift = in_diagram.zip(self.grabbed_at).filter(|_| under.is_none()).map(|(now, then)| now - then);
        let centres: Vec<Pos2> = (0..scene.parts.len())
            .map(|part| {
                shift.filter(|_| !resting(&part)).map_or(scene.centres[part], |by| snapped(scene.centres[part] + by))
            })
            .collect();

        links(ui, &shot, &centres, &background);
        if let Some(end) = under {
            for part in (0..centres.len()).filter(|part| !resting(part)) {
                paint::link(ui, [shot.rect(part).center(), shot.rect(end).center()], true, Emphasis::Selected, false);
            }
        }
        let arriving = pointer.is_some() && matches!(held.as_deref(), Some(Held::New(_)));
        if self.boxes(ui, &shot, &centres) || arriving {
            // The diagram must not be refitted under the pointer.
            self.camera = Some(camera);
        }
        match (held.as_deref(), under, in_diagram) {
            (Some(held @ Held::Items(_)), Some(end), _) => {
                if let Some(plan) = plan(cx.document, held, Target::Endpoint(scene.parts[end])) {
                    handle::offer(ui, cx, shot.rect(end), held, plan.map(|plan| shot.holding_still(plan)));
                }
            }
            (Some(held @ Held::New(list @ (List::Nodes | List::Aggregates))), _, at) => {
                let plan = plan(cx.document, held, Target::Space).into_iter();
                let created = |plan: Plan| shot.holding_still(placed(plan, cx, *list, at.unwrap_or_default()));
                plan.for_each(|plan| handle::offer(ui, cx, area, held, plan.map(created)));
            }
            _ if shift.is_some() && ui.input(|input| input.pointer.primary_released()) => {
                finish_move(&shot, &lifted, &centres)
            }
            _ => {}
        }
    }

    fn steer(&mut self, ui: &Ui, background: &Response, before: TSTransform) -> TSTransform {
        let mut camera = TSTransform::from_translation(background.drag_delta()) * before;
        if let Some(pointer) = ui.ctx().pointer_latest_pos().filter(|_| ui.rect_contains_pointer(background.rect)) {
            let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 400.0).exp());
            if factor != 1.0 {
                let factor = (camera.scaling * factor).clamp(0.02, 2.5) / camera.scaling;
                camera = TSTransform::new((pointer - background.rect.min) * (1.0 - factor), factor) * camera;
            }
        }
        if camera != before {
            self.camera = Some(camera);
        }
        camera
    }

    /// Returns whether one was picked up.
    fn boxes(&mut self, ui: &Ui, shot: &Shot, centres: &[Pos2]) -> bool {
        let (cx, mut picked_up) = (shot.cx, false);
        for (part, &item) in shot.scene.parts.iter().enumerate() {
            let rect = shot.to_screen * Rect::from_center_size(centres[part], BOX);
            if !ui.is_rect_visible(rect) {
                continue;
            }
            let response = ui.interact(rect, ui.id().with(item), Sense::click_and_drag());
            let state = ["", ", cut off", ", dead"][shot.health(part) as usize];
            name_for_accessibility(&response, &format!("{} in the diagram{state}", items::label(cx.project(), item)));
            paint::part(ui, cx, rect, item, shot.health(part), response.hovered() || response.has_focus());
            if response.drag_started_by(egui::PointerButton::Primary) {
                self.grabbed_at =
                    ui.input(|input| input.pointer.press_origin()).map(|at| shot.to_screen.inverse() * at);
                picked_up = true;
            }
            handle::item(&row::with_tooltip(response, cx, item), cx, item);
        }
        picked_up
    }
}

fn links(ui: &Ui, shot: &Shot, centres: &[Pos2], background: &Response) {
    let line = |ends: [usize; 2]| ends.map(|end| shot.to_screen * centres[end]);
    let near = |pointer: Pos2| shot.scene.links.iter().find(|(_, ends)| distance(pointer, line(*ends)) < LINK_REACH);
    let hovered = background.hover_pos().and_then(near).map(|&(link, _)| link);
    for &(link, ends) in &shot.scene.links {
        let alive = ends.iter().all(|&end| shot.health(end) != Health::Dead);
        paint::link(ui, line(ends), alive, shot.cx.emphasis(link), hovered == Some(link));
    }
    if background.clicked() {
        shot.cx.select(hovered.map(Selection::one).unwrap_or_default());
    }
}

fn distance(point: Pos2, [from, to]: [Pos2; 2]) -> f32 {
    let along = ((point - from).dot(to - from) / (to - from).length_sq().max(1.0)).clamp(0.0, 1.0);
    point.distance(from.lerp(to, along))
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
    shot.cx.post(Message::Edit(shot.scene.holding_still(edit).cosmetic()));
}
