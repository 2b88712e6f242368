//! Opens the window, or says why it cannot.

use std::fmt;
use std::path::PathBuf;

use super::app::{App, Options};

/// Why no window opened, with what to do about it.
#[derive(Debug)]
pub struct LaunchError(eframe::Error);

impl fmt::Display for LaunchError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let advice = match self.0 {
            eframe::Error::Winit(_) | eframe::Error::WinitEventLoop(_) => {
                "cannot open a window: there is no display to connect to. \
                 Start failop from a desktop session, or log in with `ssh -X`."
            }
            _ => {
                "cannot open a window: OpenGL is not available. \
                 On Debian or Ubuntu, install libgl1, libegl1 and libgl1-mesa-dri. \
                 With a faulty driver, try LIBGL_ALWAYS_SOFTWARE=1."
            }
        };
        // The windowing library puts a place in its own sources before the cause.
        let report = self.0.to_string();
        let cause = report.rsplit(": ").next().unwrap_or_default();
        write!(f, "{advice} `failop analyze FILE` needs no window. (The system said: {cause})")
    }
}

impl std::error::Error for LaunchError {}

/// Shows the window until it is closed.
pub fn run(file: Option<PathBuf>) -> Result<(), LaunchError> {
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("failop")
        .with_inner_size([1280.0, 720.0])
        .with_min_inner_size([960.0, 560.0])
        .with_icon(eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon.png")).unwrap_or_default())
        .with_drag_and_drop(true);
    let state_folder = directories::ProjectDirs::from("", "", "failop")
        .map(|folders| folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned());
    let options = Options { file, state_folder, system_dialogs: true };
    let native = eframe::NativeOptions { viewport, ..Default::default() };
    eframe::run_native("failop", native, Box::new(|creation| Ok(Box::new(App::new(&creation.egui_ctx, options)))))
        .map_err(LaunchError)
}
