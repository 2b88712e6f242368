//! The PAG as a picture: a band for each number of dead nodes, and a card for each vertex.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::ExportError;
use super::markup::{Markup, markup};
use super::style::{Style, supply_color};
use crate::analysis::{Analysis, Edge, VertexIx};
use crate::project::Format;
use crate::report::view::{Grade, Mark, NOT_PROVEN, Pag, VertexRow};
use crate::report::{text::verdict_line, words};
use crate::sorting::SharedSort;
use crate::vehicle::{Element, NodeIx, Vehicle};

// Lengths are in pixels.
const CARD_WIDTH: usize = 140;
const PITCH: usize = CARD_WIDTH + 12;
const PADDING: usize = 9;
const SQUARE_PITCH: usize = 15;
const SQUARES_IN_LINE: usize = 8;
const MARGIN: usize = 14;
const PAGE_HEIGHT: usize = 1050;
/// Edges that leave one card and still have room for a label each.
const MOST_PORTS: usize = 10;
const MOST_CARDS_WITH_EDGES: usize = 40;
/// No viewer copes with more.
const MOST_VERTICES: usize = 5_000;

const STYLE: &str = "\
.pag text{font:11px Inter,'Segoe UI',system-ui,sans-serif;fill:#1b1f27}\
.pag .weak{fill:#59616f}.pag .strong{font-weight:600}.pag .head{font-size:14px;font-weight:600}\
.pag .tiny{font-size:8px;font-weight:600;text-anchor:middle}.pag .tiny.on{fill:#fff}\
.pag .name{font-size:10px;text-anchor:middle;paint-order:stroke;stroke:#fff;stroke-width:4px}\
.pag .edge{fill:none;stroke:#a2a9b5}.pag .dense .edge{opacity:.4}.pag .quiet .edge{opacity:0;pointer-events:none}\
.pag .vertex .edge.grave{opacity:1;stroke:#d02b20!important;stroke-width:1.8}\
.pag .vertex:hover .edge{opacity:1;stroke:#4257d8;stroke-width:1.5}.pag .vertex:hover .card{fill:#f1f3ff}";

/// Cuts text to about so many narrow letters.
fn cut(text: &str, letters: usize) -> String {
    let mut room = letters;
    let fits = |c: &char| room.checked_sub(c.width().unwrap_or(1)).inspect(|left| room = *left).is_some();
    if text.width() <= letters + 1 { text.to_owned() } else { text.chars().take_while(fits).chain(['…']).collect() }
}

/// Breaks text between words into at most so many lines of about so many letters, and cuts what is left.
pub(super) fn wrapped(text: &str, letters: usize, most_lines: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        let is_last = lines.len() == most_lines;
        match lines.last_mut() {
            Some(line) if is_last || line.width() + word.width() <= letters => *line += &format!(" {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines.iter().map(|line| cut(line, letters)).collect()
}

pub(super) struct Picture {
    pub markup: Markup,
    pub width: usize,
    pub height: usize,
    /// Whether a band takes several lines, so that edges show only under the pointer or faintly.
    pub is_wrapped: bool,
    /// Heights at which it can be cut into pages without cutting a card.
    pub page_cuts: Vec<usize>,
}

struct Painter<'a> {
    analysis: &'a Analysis,
    vehicle: &'a Vehicle,
    card_height: usize,
    corners: FxHashMap<VertexIx, (usize, usize)>,
    /// The edges of the shortest ways to the violations.
    grave: FxHashSet<Edge>,
    in_report: bool,
}

/// In a report, each card links to its section and the picture keeps to the width of a page.
pub(super) fn picture(analysis: &Analysis, cards: &[&VertexRow], in_report: bool) -> Picture {
    let vehicle = &*analysis.vehicle;
    let bands: Vec<&[&VertexRow]> = cards.chunk_by(|one, other| one.dead.len() == other.dead.len()).collect();
    let widest = bands.iter().map(|band| band.len()).max().unwrap_or(1);
    let most_in_line = if in_report { 6 } else { 28 };
    let (is_wrapped, width) = (widest > most_in_line, widest.clamp(5, most_in_line) * PITCH + 2 * MARGIN);
    let hides_edges = is_wrapped && in_report && cards.len() > MOST_CARDS_WITH_EDGES;
    let card_height = 60 + vehicle.all_nodes().len().div_ceil(SQUARES_IN_LINE) * SQUARE_PITCH;
    let mut painter = Painter {
        analysis,
        vehicle,
        card_height,
        corners: FxHashMap::default(),
        grave: Pag::cited_edges(analysis),
        in_report,
    };
    let (mut body, mut top, mut page_cuts) = (Markup::default(), MARGIN, vec![0]);
    for band in &bands {
        if is_wrapped {
            body.push(markup!(
                r#"<text x="{}" y="{}" class="weak">{} dead</text>"#,
                MARGIN + 6,
                top + 10,
                words::count(band[0].dead.len(), "node")
            ));
            top += 18;
        }
        for line in band.chunks(most_in_line) {
            let left = if band.len() > most_in_line { MARGIN } else { (width - line.len() * PITCH) / 2 }
                + (PITCH - CARD_WIDTH) / 2;
            painter
                .corners
                .extend(line.iter().enumerate().map(|(column, card)| (card.at, (left + column * PITCH, top))));
            top += card_height + 12;
            if top + card_height > page_cuts[page_cuts.len() - 1] + PAGE_HEIGHT {
                page_cuts.push(top - 6);
            }
        }
        top += if hides_edges {
            6
        } else if is_wrapped {
            4 * most_in_line
        } else {
            60 + 2 * widest
        };
    }
    let top = painter.corners.values().map(|(_, top)| top + card_height).max().unwrap_or(0) + 2 * MARGIN;

    let mut leaving: FxHashMap<VertexIx, Vec<Edge>> = FxHashMap::default();
    let mut entering: FxHashMap<VertexIx, usize> = FxHashMap::default();
    for edge in analysis
        .graph
        .edges()
        .into_iter()
        .filter(|edge| [edge.from, edge.to].iter().all(|end| painter.corners.contains_key(end)))
    {
        leaving.entry(edge.from).or_default().push(edge);
        *entering.entry(edge.to).or_default() += 1;
    }
    let vertices = cards.iter().map(|card| {
        let mut edges = leaving.remove(&card.at).unwrap_or_default();
        edges.shared_sort_by_key(|edge| painter.corners[&edge.to].0);
        let edges = painter.edges(&edges, !is_wrapped, |edge| card.dead.is_empty() && entering[&edge.to] == 1);
        markup!("<g class=\"vertex\">{}{}</g>\n", painter.card(card), edges)
    });
    let density = if !is_wrapped {
        ""
    } else if hides_edges {
        "quiet"
    } else {
        "dense"
    };
    body.push(markup!("<g class=\"{}\">\n{}</g>", density, vertices.collect::<Markup>()));
    let (legend, height) = painter.legend(top, width, !is_wrapped);
    let arrow = Markup::trusted(
        r##"<marker id="arrow" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="7" markerHeight="7" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 1L8 4L0 7z" fill="#858d9a"/></marker>"##,
    );
    let markup = markup!("<style>{}</style><defs>{}</defs>{}{}", Markup::trusted(STYLE), arrow, body, legend);
    Picture { markup, width, height, is_wrapped, page_cuts }
}

pub(super) fn file(analysis: &Analysis) -> Result<String, ExportError> {
    const CAPTION_HEIGHT: usize = 48;
    if analysis.graph.vertices.len() > MOST_VERTICES {
        let message = format!(
            "the graph has more vertices than a picture's limit of {MOST_VERTICES}; lower the depth, or export DOT"
        );
        return Err(ExportError::TooLarge(message));
    }
    let Picture { markup, width, height, .. } = picture(analysis, &Pag::of(analysis).rows().collect::<Vec<_>>(), false);
    // The verdict of format 2 is a longer line than the narrowest picture.
    let is_format_1 = analysis.vehicle.format() == Format::One;
    let width = if is_format_1 { width } else { width.max(verdict_line(analysis).width() * 6 + 2 * MARGIN) };
    let name = analysis.vehicle.project().name.as_deref().unwrap_or("Platform Availability Graph");
    let document = markup!(
        r##"<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" class="pag" width="{0}" height="{1}" viewBox="0 0 {0} {1}">
<title>{2}</title><rect width="100%" height="100%" fill="#fff"/>
<text x="{3}" y="26" class="head">{2}</text><text x="{3}" y="44" class="weak">{4}</text>
<g transform="translate(0 {5})">{6}</g></svg>
"##,
        width,
        height + CAPTION_HEIGHT,
        name,
        MARGIN + 6,
        verdict_line(analysis),
        CAPTION_HEIGHT,
        markup
    );
    Ok(document.into_string())
}

impl Painter<'_> {
    fn square(&self, node: NodeIx, alive: bool, x: usize, y: usize) -> Markup {
        let color = supply_color(self.vehicle.supply_of(node));
        markup!(
            r#"<rect x="{}" y="{}" width="12" height="12" rx="2" fill="{}" stroke="{}"/><text x="{}" y="{}" class="tiny {}">{}</text>"#,
            x,
            y,
            if alive { color } else { "#fff" },
            color,
            x + 6,
            y + 9,
            if alive { "on" } else { "weak" },
            node.get() + 1
        )
    }

    fn card(&self, card: &VertexRow) -> Markup {
        let (x, y) = self.corners[&card.at];
        let (left, bottom, style) = (x + PADDING, y + self.card_height, Style::of_vertex(card));
        let squares = self.vehicle.all_nodes().iter().map(|node| {
            let (column, line) = (node.get() % SQUARES_IN_LINE, node.get() / SQUARES_IN_LINE);
            self.square(
                node,
                !card.dead.contains(node),
                left + column * SQUARE_PITCH,
                y + PADDING + line * SQUARE_PITCH,
            )
        });
        let losses = card.losses(self.analysis, |what, features| match features {
            [only] if what.len() < 9 => format!("{what}: {}", self.vehicle[*only].label()),
            _ => format!("{} {what}", features.len()),
        });
        let lines = losses.iter().take(2).enumerate().map(|(line, text)| {
            markup!(r#"<text x="{}" y="{}" class="weak">{}</text>"#, left, bottom - 24 + 13 * line, cut(text, 20))
        });
        let (stroke_width, dashes) =
            (if card.is_violated() { 2.5 } else { 1.0 }, if card.proven { "none" } else { "3 3" });
        let shape = markup!(
            r##"<title>{0}: {1}. {2}</title><rect class="card" x="{3}" y="{4}" width="{5}" height="{6}" rx="7" fill="#fff" stroke="{7}" stroke-width="{8}" stroke-dasharray="{9}"/>{10}<text x="{11}" y="{12}" class="strong">{13}</text><text x="{14}" y="{12}" text-anchor="end" class="strong" style="fill:{7}">{15}</text>{16}"##,
            card.name(self.analysis),
            card.overall(),
            card.named_losses(self.analysis).join("; "),
            x,
            y,
            CARD_WIDTH,
            self.card_height,
            style.color,
            stroke_width,
            dashes,
            squares.collect::<Markup>(),
            left,
            bottom - 38,
            card.points() + " points",
            x + CARD_WIDTH - PADDING,
            style.sign,
            lines.collect::<Markup>()
        );
        if self.in_report { markup!(r##"<a href="#v{}">{}</a>"##, card.at.get(), shape) } else { shape }
    }

    /// The edges that leave one card. Each starts at a port that bears the number of what fails.
    fn edges(&self, edges: &[Edge], with_ports: bool, is_named: impl Fn(&Edge) -> bool) -> Markup {
        let draw = |(position, edge): (usize, &Edge)| {
            let ((from_x, from_y), (to_x, end_y)) = (self.corners[&edge.from], self.corners[&edge.to]);
            let (x, y) = (from_x + CARD_WIDTH * (2 * position + 1) / (2 * edges.len()), from_y + self.card_height);
            let end_x = (to_x + CARD_WIDTH / 2)
                .saturating_add_signed(((x as isize - (to_x + CARD_WIDTH / 2) as isize) / 8).clamp(-55, 55));
            let path = match edge.from == edge.to {
                true => format!("M{x} {y}c-14 30 14 30 4 8"),
                false => format!("M{x} {y}C{x} {} {end_x} {} {end_x} {}", y + 40, end_y.saturating_sub(40), end_y - 1),
            };
            let (style, color, mark) = match edge.failed {
                Element::Supply(supply) => (
                    format!("stroke:{};stroke-dasharray:4 3", supply_color(supply)),
                    supply_color(supply),
                    supply_mark(supply.get()),
                ),
                Element::Node(node) => (String::new(), "#59616f", (node.get() + 1).to_string()),
                Element::Zone(zone) => ("stroke-dasharray:1 3".into(), "#59616f", zone_mark(zone.get())),
                _ => (String::new(), "#59616f", String::new()),
            };
            let name = edge.failed.name(self.vehicle);
            let is_grave = self.grave.contains(edge);
            let mut drawn = markup!(
                r#"<path class="edge{}" d="{}" style="{}" marker-end="url(#arrow)"><title>{}</title></path>"#,
                if is_grave { " grave" } else { "" },
                path,
                style,
                name
            );
            if with_ports && edges.len() <= MOST_PORTS {
                drawn.push(port(x, y, color, &mark));
            }
            if with_ports && is_named(edge) || is_grave && !with_ports {
                drawn.push(markup!(r#"<text x="{}" y="{}" class="name">{}</text>"#, end_x, end_y - 12, cut(&name, 20)));
            }
            drawn
        };
        edges.iter().enumerate().map(draw).collect()
    }

    /// Returns where it ends.
    fn legend(&self, top: usize, width: usize, with_ports: bool) -> (Markup, usize) {
        let vehicle = self.vehicle;
        let (mut legend, mut x, mut y) = (Markup::default(), MARGIN + 6, top);
        let mut entry = |starts_line: bool, sample: &dyn Fn(usize, usize) -> Markup, text: &str| {
            let text = cut(text, 110);
            let length = 32 + text.width() * 6;
            if x > MARGIN + 6 && (starts_line || x + length > width) {
                (x, y) = (MARGIN + 6, y + 19);
            }
            legend.push(markup!(r#"{}<text x="{}" y="{}" class="weak">{}</text>"#, sample(x, y), x + 17, y + 10, text));
            x += length;
        };
        for node in vehicle.all_nodes().iter() {
            entry(false, &|x, y| self.square(node, true, x, y), vehicle[node].label());
        }
        for supply in vehicle.supply_indices() {
            let sample = |x, y| port(x + 6, y + 6, supply_color(supply), &supply_mark(supply.get()));
            entry(false, &sample, &Element::Supply(supply).name(vehicle));
        }
        for zone in vehicle.zone_indices() {
            entry(
                false,
                &|x, y| port(x + 6, y + 6, "#59616f", &zone_mark(zone.get())),
                &Element::Zone(zone).name(vehicle),
            );
        }
        let marks = Mark::ALL.into_iter().map(|mark| (Style::of_mark(mark), mark.overall()));
        for (position, (style, words)) in marks.chain([(Style::of(Grade::Open), NOT_PROVEN)]).enumerate() {
            let sample = |x: usize, y: usize| {
                markup!(
                    r#"<text x="{}" y="{}" class="strong" style="fill:{}">{}</text>"#,
                    x + 1,
                    y + 10,
                    style.color,
                    style.sign
                )
            };
            entry(position == 0, &sample, words);
        }
        entry(false, &|x, y| self.square(NodeIx::new(0), false, x, y), "dead node");
        if with_ports {
            entry(false, &|x, y| port(x + 6, y + 6, "#59616f", "1"), "what fails on this edge");
        }
        if !self.grave.is_empty() {
            let line = |x: usize, y: usize| {
                markup!(r#"<path d="M{} {}h12" stroke="{}" stroke-width="2"/>"#, x, y + 6, Style::of(Grade::Bad).color)
            };
            entry(false, &line, "way to a violation");
        }
        (legend, y + 12 + MARGIN)
    }
}

fn supply_mark(position: usize) -> String {
    char::from(b'A' + position as u8).to_string()
}

fn zone_mark(position: usize) -> String {
    format!("z{}", position + 1)
}

fn port(x: usize, y: usize, color: &str, mark: &str) -> Markup {
    markup!(
        r##"<circle cx="{0}" cy="{1}" r="6" fill="#fff" stroke="{2}"/><text x="{0}" y="{3}" class="tiny">{4}</text>"##,
        x,
        y,
        color,
        y + 3,
        mark
    )
}
