//! The file that a project came from, and whether somebody else has changed it.

use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use failop_core::file;
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub struct Origin {
    pub path: PathBuf,
    /// Of the bytes last read or written.
    digest: u64,
    /// The time and length at the last look.
    #[serde(skip)]
    seen: Option<(SystemTime, u64)>,
}

fn digest(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    hasher.finish()
}

impl Origin {
    pub fn new(path: &Path, bytes: &[u8]) -> Self {
        Self { path: std::path::absolute(path).unwrap_or_else(|_| path.into()), digest: digest(bytes), seen: None }
    }

    /// Whether the file now holds something else. A file that is gone has nothing to overwrite.
    pub fn differs(&self) -> bool {
        self.path.is_file() && file::read_bounded(&self.path).is_ok_and(|bytes| digest(&bytes) != self.digest)
    }

    /// [`Origin::differs`], or `None` if the file has not been touched since the last call.
    pub fn look(&mut self) -> Option<bool> {
        let now = self.path.metadata().ok().and_then(|metadata| Some((metadata.modified().ok()?, metadata.len())));
        (std::mem::replace(&mut self.seen, now) != now).then(|| self.differs())
    }
}

/// The last part of a path, for a title or a message.
pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}
