//! A scratch folder in which the real program runs.

use std::fs;
use std::process::Command;

use failop_core::project::Project;
use tempfile::TempDir;

pub const PAPER: &str = include_str!("../../assets/examples/paper.json");

/// A folder that holds `paper.json`.
pub struct Folder(pub TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("paper.json", PAPER);
        folder
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> Option<Vec<u8>> {
        fs::read(self.0.path().join(name)).ok()
    }

    pub fn project(&self, name: &str) -> Project {
        Project::from_bytes(&self.read(name).unwrap()).unwrap()
    }

    /// Standard output and standard error. There is no display.
    #[track_caller]
    pub fn streams(&self, exit: i32, arguments: &str) -> [String; 2] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_failop"));
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        let output = command.args(arguments.split(' ')).current_dir(self.0.path()).output().unwrap();
        let streams = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(exit), "{streams:#?}");
        streams
    }

    /// Standard output, then standard error.
    #[track_caller]
    pub fn run(&self, exit: i32, arguments: &str) -> String {
        self.streams(exit, arguments).concat()
    }

    #[track_caller]
    pub fn json(&self, exit: i32, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.streams(exit, arguments)[0]).unwrap()
    }
}
