//! `failop compare`.

use std::io::Write;
use std::path::PathBuf;

use failop_core::compare::{Outcome, compare};
use failop_core::report::comparison;

use super::outcome::{Exit, Failure, print};
use super::progress::Bar;
use super::solving::{SolveArgs, load_vehicle};

pub(super) const EXIT_CODES: &str = "Exit codes: 0 nothing got worse; 1 something did; 2 bad input; \
    3 an analysis is incomplete, so it is not known; 4 failop itself failed.";

#[derive(clap::Args)]
pub(super) struct Args {
    /// The project before the change
    old: PathBuf,
    /// The project after it
    new: PathBuf,
    #[command(flatten)]
    solve: SolveArgs,
    /// Exit with 1 for a new gap too, or a feature that is degraded sooner
    #[arg(long)]
    strict: bool,
    /// Print the differences as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let (old, new) = (load_vehicle(&args.old)?, load_vehicle(&args.new)?);
    let found = compare(&old, &new, &args.solve.options(), &mut Bar::start())?;
    print(|out| match args.json {
        true => comparison::write_json(&found, out),
        false => out.write_all(comparison::text(&found).as_bytes()),
    })?;
    Ok(match found.outcome {
        Outcome::Worse => Exit::Unsafe,
        _ if args.strict && !(found.new_gaps.is_empty() && found.degraded_sooner.is_empty()) => Exit::Unsafe,
        Outcome::Open => Exit::Incomplete,
        Outcome::NoWorse => Exit::Ok,
    })
}
