//! The load of each link in the state on show, and the routes of the selected channel before and after the faults.

use std::collections::HashMap;

use egui::{Color32, Pos2, Rect, Shape, Stroke, StrokeKind, Ui, vec2};
use failop_core::analysis::{Analysis, StateIx};
use failop_core::internal::diagram::grip;
use failop_core::internal::view::{self, LoadRow, loads_in};
use failop_core::project::{Item, List};
use failop_core::vehicle::{ChannelIx, Element};

use crate::gui::cx::Cx;
use crate::gui::results::{Injected, Serial};
use crate::gui::widgets::one_line;
use crate::gui::{flow, items, theme};

/// A lighter load is named only on request, so that the figures that matter stand alone.
const LEAST_SHARE_NAMED: f64 = 0.05;
const NEARLY_FULL: f64 = 0.9;

/// For each link that routes take, the ends to which they take it.
type Hops = HashMap<usize, Vec<Item>>;

#[derive(Default)]
pub struct Traffic {
    source: Option<(Serial, StateIx, Option<usize>)>,
    loads: HashMap<Item, LoadRow>,
    /// In Mbit/s. It stands in for the capacity of a link that has none.
    heaviest: f64,
    /// The routes before any fault, once there is one.
    former: Hops,
    present: Hops,
    /// What there is to say of the selected channel.
    caption: Option<String>,
}

fn hops(analysis: &Analysis, state: StateIx, channel: usize) -> Hops {
    let mut hops = Hops::new();
    for route in analysis.graph[state].routes().into_iter().filter(|route| route.channel == ChannelIx::new(channel)) {
        for (link, &end) in route.links().zip(&view::route_ends(&analysis.vehicle, route)[1..]) {
            hops.entry(link.get()).or_default().push(Element::from(end).item());
        }
    }
    hops
}

impl Traffic {
    pub fn follow(&mut self, cx: Cx, injected: Option<&Injected>) {
        let channel = cx.selection().single().filter(|item| item.list == List::Channels).map(|item| item.index);
        let source = injected.map(|it| (it.serial, it.state, channel));
        if source != self.source {
            *self = Self { source, ..injected.map(|it| Self::of(cx, it, channel)).unwrap_or_default() };
        }
    }

    fn of(cx: Cx, &Injected { analysis, state, .. }: &Injected, channel: Option<usize>) -> Self {
        let loads: HashMap<_, _> = loads_in(analysis, state).into_iter().map(|row| (row.part.item(), row)).collect();
        let of_links = loads.iter().filter(|(part, _)| part.list == List::Links);
        let heaviest = of_links.map(|(_, row)| row.load.mbit_s_f64()).fold(0.0, f64::max);
        let Some(channel) = channel else { return Self { loads, heaviest, ..Self::default() } };
        let (present, is_struck) = (hops(analysis, state, channel), state != StateIx::INITIAL);
        let former = if is_struck { hops(analysis, StateIx::INITIAL, channel) } else { Hops::new() };
        let name = items::short_label(cx.project(), flow::channel(channel));
        let caption = match analysis.starvation(state, ChannelIx::new(channel)) {
            Some(why) => format!("{}.", view::starvation(analysis, state, &why)),
            None if present.is_empty() => format!("{name} takes no link."),
            None if !is_struck => format!("The arrows are the routes of {name}."),
            None if former == present => format!("{name} keeps its routes."),
            None => format!("{name} is rerouted: dashed before the fault, solid after it."),
        };
        Self { source: None, loads, heaviest, former, present, caption: Some(caption) }
    }

    pub fn caption(&self) -> Option<&str> {
        self.caption.as_deref()
    }

    /// `Carries 740 of 1,000 Mbit/s (74 %) towards Switch FR`, then of what, and what finds no room.
    pub fn describe(&self, cx: Cx, analysis: &Analysis, part: Item) -> Vec<String> {
        let Some(row) = self.loads.get(&part) else { return Vec::new() };
        let toward = row.toward.filter(|_| row.load.bits_per_second() > 0).map(|end| Element::from(end).item());
        let toward = toward.map(|end| format!(" towards {}", items::label(cx.project(), end))).unwrap_or_default();
        let lines = [
            Some(format!("Carries {}{toward}", row.amount())),
            view::carried(analysis, row).map(|channels| format!("That is {channels}")),
            row.lack_of_room(&analysis.vehicle).map(|lack| format!("It has {lack}")),
        ];
        lines.into_iter().flatten().collect()
    }

    /// What follows a link's name for a screen reader.
    pub fn suffix(&self, part: Item) -> &'static str {
        match [&self.former, &self.present].map(|hops| part.list == List::Links && hops.contains_key(&part.index)) {
            [_, true] => ", on the route",
            [true, false] => ", on the former route",
            [false, false] => "",
        }
    }

    /// An overloaded part counts as full.
    fn share(&self, row: &LoadRow) -> f64 {
        row.as_demanded().share().unwrap_or(row.load.mbit_s_f64() / self.heaviest.max(f64::MIN_POSITIVE)).min(1.0)
    }

    fn alarm(ui: &Ui, row: &LoadRow) -> Option<Color32> {
        let nearly_full = (row.share() >= Some(NEARLY_FULL)).then_some(theme::palette(ui).warning);
        row.overload.map(|_| theme::palette(ui).danger).or(nearly_full)
    }

    fn ink(ui: &Ui, row: &LoadRow) -> Color32 {
        Self::alarm(ui, row).unwrap_or(theme::palette(ui).text_weak)
    }

    /// A band under a link, as wide as that is full.
    pub fn paint_load(&self, ui: &Ui, link: Item, path: &[Pos2]) {
        if let Some(row) = self.loads.get(&link).filter(|row| self.share(row) >= LEAST_SHARE_NAMED) {
            let width = 4.0 + 10.0 * self.share(row) as f32;
            ui.painter().line(path.into(), Stroke::new(width, Self::ink(ui, row).gamma_multiply(0.22)));
        }
    }

    /// `last` is the end at which the path ends.
    pub fn paint_route(&self, ui: &Ui, link: Item, path: &[Pos2], last: Item) {
        let accent = theme::palette(ui).accent;
        let Some(ends) = self.present.get(&link.index) else {
            if self.former.contains_key(&link.index) {
                ui.painter().line(path.into(), Stroke::new(3.5, theme::palette(ui).canvas));
                ui.painter().extend(Shape::dashed_line(path, Stroke::new(2.5, accent.gamma_multiply(0.75)), 6.0, 5.0));
            }
            return;
        };
        ui.painter().line(path.into(), Stroke::new(3.0, accent));
        let longest = path.windows(2).max_by(|a, b| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1])));
        for (leg, is_forward) in longest.into_iter().flat_map(|leg| ends.iter().map(move |&end| (leg, end == last))) {
            let heading = (leg[1] - leg[0]).normalized() * if is_forward { 1.0 } else { -1.0 };
            let (tip, aside) =
                (grip(path) + heading * (leg[0].distance(leg[1]) * 0.3).clamp(9.0, 30.0), heading.rot90() * 5.5);
            let corners = vec![tip, tip - heading * 11.0 + aside, tip - heading * 11.0 - aside];
            ui.painter().add(Shape::convex_polygon(corners, accent, Stroke::NONE));
        }
    }

    /// The figure of a switch or a bus, if it is overloaded.
    pub fn paint_overload(&self, ui: &Ui, part: Item, rect: Rect) {
        if self.loads.get(&part).is_some_and(|row| row.overload.is_some()) {
            self.paint_figure(ui, part, rect.center_bottom() + vec2(0.0, 3.0), true);
        }
    }

    pub fn paint_figure(&self, ui: &Ui, part: Item, centre: Pos2, is_asked_for: bool) {
        let is_named =
            |row: &LoadRow| row.load.bits_per_second() > 0 && (is_asked_for || self.share(row) >= LEAST_SHARE_NAMED);
        let Some(row) = &self.loads.get(&part).map(|row| row.as_demanded()).filter(is_named) else { return };
        let (palette, text) = (theme::palette(ui), row.share().map_or_else(|| row.amount(), view::percent));
        let ink = Self::alarm(ui, row).unwrap_or(palette.text);
        let galley = one_line(ui, &text, theme::regular(10.5), ink, f32::INFINITY);
        let rect = Rect::from_center_size(centre, galley.size() + vec2(8.0, 2.0));
        ui.painter().rect(
            rect,
            7.0,
            palette.card,
            Stroke::new(1.0, Self::ink(ui, row).gamma_multiply(0.6)),
            StrokeKind::Inside,
        );
        ui.painter().galley(rect.center() - galley.size() / 2.0, galley, ink);
    }
}
