//! Manual pages and shell completions, made from the command line's own definition.

use std::io::Write;
use std::path::PathBuf;

use super::outcome::{Exit, Failure, print};

#[derive(clap::Args)]
pub(super) struct CompletionsArgs {
    /// The shell
    shell: clap_complete::Shell,
}

#[derive(clap::Args)]
pub(super) struct ManArgs {
    /// Made if it does not exist
    folder: PathBuf,
}

pub(super) fn completions(args: &CompletionsArgs, mut command: clap::Command) -> Result<Exit, Failure> {
    // clap_complete panics if it cannot write, as when a pipe closes.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "failop", &mut script);
    print(|out| out.write_all(&script)).map(|()| Exit::Ok)
}

pub(super) fn pages(args: &ManArgs, command: clap::Command) -> Result<Exit, Failure> {
    let written = std::fs::create_dir_all(&args.folder).and_then(|()| clap_mangen::generate_to(command, &args.folder));
    written.map(|()| Exit::Ok).map_err(|error| Failure::of_file(&args.folder, error))
}
