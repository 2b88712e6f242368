//! Borrows fonts from the system for the characters that the bundled ones lack, such as Chinese.

use std::cell::LazyCell;
use std::collections::HashSet;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};

use egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use egui::{FontData, FontFamily, LayerId, Shape};
use skrifa::{FontRef, MetadataProvider};

use crate::gui::theme;

/// Asked before all others, as they suit Inter. The first is Simplified Chinese and covers Japanese too.
const PREFERRED: [&str; 6] =
    ["Noto Sans CJK SC", "PingFang SC", "Hiragino Sans", "Microsoft YaHei", "Yu Gothic", "WenQuanYi Micro Hei"];

/// Watches what is drawn. The system's fonts are not even listed until a character is missing.
pub struct SystemFonts {
    seen: HashSet<char>,
    finder: Sender<Vec<char>>,
}

impl SystemFonts {
    pub(super) fn new(ctx: &egui::Context, bundled: Vec<Arc<FontData>>) -> Self {
        let ((finder, requests), ctx) = (mpsc::channel(), ctx.clone());
        std::thread::spawn(move || find_fonts(&ctx, bundled, &requests));
        Self { seen: HashSet::new(), finder }
    }

    /// Call it once everything of a frame is drawn.
    pub fn cover_frame(&mut self, ctx: &egui::Context) {
        let layers: HashSet<LayerId> = ctx.memory(|memory| memory.layer_ids().chain([LayerId::background()]).collect());
        let mut fresh = Vec::new();
        ctx.graphics(|graphics| {
            for clipped in
                layers.into_iter().filter_map(|layer| graphics.get(layer)).flat_map(|list| list.all_entries())
            {
                self.collect(&clipped.shape, &mut fresh);
            }
        });
        if !fresh.is_empty() {
            let _ = self.finder.send(fresh);
        }
    }

    fn collect(&mut self, shape: &Shape, fresh: &mut Vec<char>) {
        match shape {
            Shape::Vec(shapes) => shapes.iter().for_each(|shape| self.collect(shape, fresh)),
            Shape::Text(text) if !text.galley.text().is_ascii() => {
                fresh.extend(
                    text.galley.text().chars().filter(|&c| !c.is_ascii() && !c.is_control() && self.seen.insert(c)),
                );
            }
            _ => {}
        }
    }
}

fn draws(font: &[u8], index: u32, character: char) -> bool {
    let Ok(font) = FontRef::from_index(font, index) else { return false };
    // A font of bitmap emoji maps characters, but has no outline for egui to fill.
    font.charmap().map(character).is_some_and(|glyph| font.outline_glyphs().get(glyph).is_some())
}

fn find_fonts(ctx: &egui::Context, mut loaded: Vec<Arc<FontData>>, requests: &Receiver<Vec<char>>) {
    let system = LazyCell::new(|| {
        let mut database = fontdb::Database::new();
        database.load_system_fonts();
        let mut faces: Vec<&fontdb::FaceInfo> = database.faces().collect();
        faces.sort_by_key(|face| {
            let rank = PREFERRED.iter().position(|name| face.families.iter().any(|(family, _)| family == name));
            let plain = face.style == fontdb::Style::Normal && face.weight == fontdb::Weight::NORMAL;
            (!plain, rank.unwrap_or(PREFERRED.len()), !face.post_script_name.contains("Sans"), &face.post_script_name)
        });
        let order: Vec<fontdb::ID> = faces.into_iter().map(|face| face.id).collect();
        (database, order)
    });
    for character in requests.iter().flatten() {
        if loaded.iter().any(|font| draws(&font.font, font.index, character)) {
            continue;
        }
        let (database, order) = &*system;
        let load = |bytes: &[u8], index| {
            draws(bytes, index, character).then(|| FontData { index, ..FontData::from_owned(bytes.to_vec()) })
        };
        let Some(font) = order.iter().find_map(|&face| database.with_face_data(face, load)?) else { continue };
        let families = [FontFamily::Proportional, FontFamily::Monospace, theme::semibold_family()];
        let families = families.map(|family| InsertFontFamily { family, priority: FontPriority::Lowest });
        ctx.add_font(FontInsert::new(&format!("system {}", loaded.len()), font.clone(), families.into()));
        ctx.request_repaint();
        loaded.push(font.into());
    }
}
