//! What the window remembers between runs.

use std::path::{Path, PathBuf};

use egui::ThemePreference;
use failop_core::file;
use serde::{Deserialize, Serialize};

const RECENT_FILES: usize = 8;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Stored {
    recent: Vec<PathBuf>,
    /// `None` follows the system.
    dark: Option<bool>,
    zoom: Option<f32>,
}

pub struct Preferences {
    path: Option<PathBuf>,
    stored: Stored,
}

impl Preferences {
    /// Reads them, and applies theme and zoom.
    pub fn load(state_folder: Option<&Path>, ctx: &egui::Context) -> Self {
        let path = state_folder.map(|folder| folder.join("preferences.json"));
        let stored = read(path.as_deref()).unwrap_or_default();
        ctx.set_theme(match stored.dark {
            Some(true) => ThemePreference::Dark,
            Some(false) => ThemePreference::Light,
            None => ThemePreference::System,
        });
        apply_zoom(ctx, stored.zoom.unwrap_or(1.0));
        Self { path, stored }
    }

    /// Newest first.
    pub fn recent(&self) -> &[PathBuf] {
        &self.stored.recent
    }

    pub fn add_recent(&mut self, path: &Path) {
        // JSON cannot hold any other path.
        if path.to_str().is_some() {
            self.change(|stored| {
                stored.recent.retain(|known| known != path);
                stored.recent.insert(0, path.to_owned());
                stored.recent.truncate(RECENT_FILES);
            });
        }
    }

    pub fn set_theme(&mut self, ctx: &egui::Context, theme: ThemePreference) {
        ctx.set_theme(theme);
        self.change(|stored| {
            stored.dark = (theme != ThemePreference::System).then_some(theme == ThemePreference::Dark)
        });
    }

    pub fn set_zoom(&mut self, ctx: &egui::Context, zoom: f32) {
        let zoom = apply_zoom(ctx, zoom);
        self.change(|stored| stored.zoom = Some(zoom));
    }

    fn change(&mut self, change: impl FnOnce(&mut Stored)) {
        // Another window may have written since.
        if let Some(stored) = read(self.path.as_deref()) {
            self.stored = stored;
        }
        change(&mut self.stored);
        // Preferences that cannot be kept are not worth an interruption.
        if let (Some(path), Ok(json)) = (&self.path, serde_json::to_vec_pretty(&self.stored)) {
            let _ = path.parent().map(std::fs::create_dir_all);
            let _ = file::write_atomically(path, &json);
        }
    }
}

fn read(path: Option<&Path>) -> Option<Stored> {
    serde_json::from_slice(&file::read_bounded(path?).ok()?).ok()
}

fn apply_zoom(ctx: &egui::Context, wanted: f32) -> f32 {
    let zoom = (wanted.clamp(0.6, 2.5) * 10.0).round() / 10.0;
    ctx.set_zoom_factor(zoom);
    zoom
}
