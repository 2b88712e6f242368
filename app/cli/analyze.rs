//! `failop analyze`.

use std::io::Write;
use std::path::PathBuf;

use failop_core::report;

use super::outcome::{Exit, Failure, print};
use super::solving::SolveArgs;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The project
    file: PathBuf,
    #[command(flatten)]
    solve: SolveArgs,
    /// Exit with 1 for a gap too
    #[arg(long)]
    strict: bool,
    /// Print the whole result as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let analysis = args.solve.analyze(&args.file)?;
    print(|out| match args.json {
        true => report::write_json(&analysis, out),
        false => out.write_all(report::text(&analysis).as_bytes()),
    })?;
    let fails_strictly = args.strict && analysis.gaps.iter().any(|gap| gap.proven);
    Ok(if fails_strictly { Exit::Unsafe } else { analysis.status.into() })
}
