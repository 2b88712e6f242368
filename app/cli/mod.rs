//! The command line. Results go to standard output; progress and errors to standard error.

mod analyze;
mod compare;
mod export;
mod harden;
mod import;
mod manual;
mod outcome;
mod progress;
mod solving;
mod upgrade;
mod verify;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use failop_core::project::Project;

use self::outcome::{Exit, Failure, print};

const EXIT_CODES: &str =
    "Exit codes: 0 ok; 1 violated or infeasible; 2 bad input; 3 incomplete; 4 failop itself failed.";

/// Deploys a car's software redundantly and shows which features survive each order of failures.
#[derive(Parser)]
#[command(name = "failop", args_conflicts_with_subcommands = true, after_help = EXIT_CODES)]
struct Cli {
    /// A project to open in the window, or a table or Amalthea model to import there
    file: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Deploy a project and analyse every order of faults; needs no display
    #[command(after_help = EXIT_CODES)]
    Analyze(analyze::Args),
    /// Check a JSON result against its project, without the solver
    #[command(after_help = verify::EXIT_CODES)]
    Verify(verify::Args),
    /// Search for an initial deployment that has no violation, and save it as the placement
    #[command(after_help = "Exit codes: 0 found; 1 impossible; 2 bad input; 3 unknown; 4 failop itself failed.")]
    Harden(harden::Args),
    /// Make a project from tables or Amalthea models, or merge them into one
    Import(import::Args),
    /// Write a report, a matrix, a workbook, the graph or the solver's problem
    #[command(after_help = export::EXIT_CODES)]
    Export(export::Args),
    /// Say what a change moves, and which features survive more or fewer faults
    #[command(after_help = compare::EXIT_CODES)]
    Compare(compare::Args),
    /// Make a project format 2, and say what its verdict gains or loses
    Upgrade(upgrade::Args),
    /// Print the JSON Schema of a project file
    Schema,
    /// Print the completions for a shell
    Completions(manual::CompletionsArgs),
    /// Write the manual pages into a folder
    #[command(hide = true)]
    Man(manual::ManArgs),
}

fn command() -> clap::Command {
    let version = format!("{} (Z3 {})", env!("CARGO_PKG_VERSION"), failop_core::analysis::z3_version());
    Cli::command().version(&*version.leak())
}

/// Does what the process's arguments ask for.
pub fn run() -> ExitCode {
    keep_freed_memory();
    let cli = Cli::from_arg_matches(&command().get_matches()).unwrap_or_else(|error| error.exit());
    let outcome = match cli.command {
        None => open_window(cli.file),
        Some(Command::Analyze(args)) => analyze::run(&args),
        Some(Command::Verify(args)) => verify::run(&args),
        Some(Command::Harden(args)) => harden::run(&args),
        Some(Command::Import(args)) => import::run(&args),
        Some(Command::Export(args)) => export::run(&args),
        Some(Command::Compare(args)) => compare::run(&args),
        Some(Command::Upgrade(args)) => upgrade::run(&args),
        Some(Command::Schema) => print(|out| out.write_all(Project::json_schema().as_bytes())).map(|()| Exit::Ok),
        Some(Command::Completions(args)) => manual::completions(&args, command()),
        Some(Command::Man(args)) => manual::pages(&args, command()),
    };
    outcome.unwrap_or_else(Failure::report).into()
}

/// glibc gives freed memory back to the system at once, and each follow-up of a large vehicle would fault its megabytes
/// in again. Once it has seen a block of some size freed, it keeps twice that much (mallopt(3), `M_MMAP_THRESHOLD`).
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(16 << 20)));
}

fn open_window(file: Option<PathBuf>) -> Result<Exit, Failure> {
    crate::gui::run(file).map(|()| Exit::Ok).map_err(Failure::internal)
}
