//! Keeps a copy of unsaved work, so that it outlives a crash.
//!
//! Each window has a folder of its own and holds a lock in it. The system drops the lock when
//! the process dies, which is how the next window tells abandoned work from a neighbour's.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;
use std::time::SystemTime;

use failop_core::file;
use failop_core::project::Project;

use super::origin::Origin;

const PROJECT: &str = "project.json";
const ORIGIN: &str = "origin.json";

/// A locked folder.
struct Slot {
    folder: PathBuf,
    lock: File,
}

impl Slot {
    fn lock(folder: PathBuf) -> io::Result<Self> {
        let lock = File::create(folder.join("lock"))?;
        lock.try_lock()?;
        Ok(Self { folder, lock })
    }

    fn create(root: &Path) -> io::Result<Self> {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let folder = root.join(format!("{}-{}", now.as_micros(), std::process::id()));
        fs::create_dir_all(&folder)?;
        Self::lock(folder)
    }

    fn write(&self, project: &Project, origin: Option<&Origin>) -> io::Result<()> {
        file::write_atomically(&self.folder.join(ORIGIN), &serde_json::to_vec(&origin).unwrap_or_default())?;
        project.save(&self.folder.join(PROJECT))
    }

    fn remove(self) {
        // What cannot be removed is offered once more, which loses nothing.
        let _ = fs::remove_file(self.folder.join(PROJECT));
        drop(self.lock);
        let _ = fs::remove_dir_all(self.folder);
    }
}

/// Unsaved work of a window that is gone.
pub struct Abandoned {
    slot: Slot,
    pub project: Project,
    pub origin: Option<Origin>,
}

impl Abandoned {
    /// The newest under `root`.
    pub fn find(root: &Path) -> Option<Self> {
        let mut folders: Vec<PathBuf> = fs::read_dir(root).ok()?.flatten().map(|entry| entry.path()).collect();
        folders.sort();
        folders.into_iter().rev().filter(|folder| folder.join(PROJECT).exists()).find_map(|folder| {
            let slot = Slot::lock(folder).ok()?;
            let project = Project::load(&slot.folder.join(PROJECT)).ok()?;
            let origin = fs::read(slot.folder.join(ORIGIN)).ok().and_then(|json| serde_json::from_slice(&json).ok());
            Some(Self { slot, project, origin })
        })
    }

    pub fn discard(self) {
        self.slot.remove();
    }
}

enum Job {
    Keep(Arc<Project>, Option<Origin>),
    Forget,
    Adopt(Slot),
}

/// Writes the copy on a thread, so that a large project or a slow disk never holds up a frame.
pub struct Recovery {
    writer: Option<(Sender<Job>, JoinHandle<()>)>,
}

impl Recovery {
    /// With no `root`, nothing is kept. `failed` hears of the first of a run of failed writes.
    pub fn start(root: Option<PathBuf>, failed: impl Fn(io::Error) + Send + 'static) -> Self {
        let writer = root.map(|root| {
            let (jobs, queue) = mpsc::channel();
            (jobs, std::thread::spawn(move || work(&root, &queue, failed)))
        });
        Self { writer }
    }

    pub fn keep(&self, project: Arc<Project>, origin: Option<Origin>) {
        self.send(Job::Keep(project, origin));
    }

    pub fn forget(&self) {
        self.send(Job::Forget);
    }

    /// Takes over abandoned work. Its copy stays where it is, so it is on disk at every moment.
    pub fn adopt(&self, work: Abandoned) -> (Project, Option<Origin>) {
        self.send(Job::Adopt(work.slot));
        (work.project, work.origin)
    }

    fn send(&self, job: Job) {
        if let Some((jobs, _)) = &self.writer {
            let _ = jobs.send(job);
        }
    }
}

impl Drop for Recovery {
    fn drop(&mut self) {
        if let Some((jobs, thread)) = self.writer.take() {
            drop(jobs);
            let _ = thread.join();
        }
    }
}

fn work(root: &Path, queue: &Receiver<Job>, failed: impl Fn(io::Error)) {
    let (mut slot, mut failing) = (None::<Slot>, false);
    while let Ok(first) = queue.recv() {
        let mut newest = None;
        for job in std::iter::once(first).chain(queue.try_iter()) {
            let (copy, obsolete) = match job {
                Job::Keep(project, origin) => (Some((project, origin)), None),
                Job::Forget => (None, slot.take()),
                Job::Adopt(adopted) => (None, slot.replace(adopted)),
            };
            newest = copy;
            if let Some(obsolete) = obsolete {
                obsolete.remove();
            }
        }
        let Some((project, origin)) = newest else { continue };
        let ready = slot.take().map_or_else(|| Slot::create(root), Ok);
        let written = ready.and_then(|ready| slot.insert(ready).write(&project, origin.as_ref()));
        let was_failing = std::mem::replace(&mut failing, written.is_err());
        if let (Err(error), false) = (written, was_failing) {
            failed(error);
        }
    }
}
