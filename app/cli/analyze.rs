//! `failop analyze`.

use std::io::Write;
use std::path::PathBuf;

use failop_core::advice::repairs;
use failop_core::analysis::Status;
use failop_core::internal::methods_used;
use failop_core::report;

use super::outcome::{Exit, Failure, note, print};
use super::progress::Bar;
use super::solving::{SolveArgs, read_project, validate};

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
    /// With --json, leave out the states, transitions and vertices
    #[arg(long)]
    summary: bool,
    /// Also search for small changes that mend the verdict, in the time that is left
    #[arg(long, conflicts_with = "json")]
    repairs: bool,
    /// Say on standard error how often each of the solver's methods was used
    #[arg(long)]
    verbose: bool,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let (project, input) = read_project(&args.file)?;
    let analysis = args.solve.analyze_vehicle(&validate(&args.file, project)?)?;
    print(|out| match args.json {
        true if args.summary => report::write_json_summary_for(&analysis, &input, out),
        true => report::write_json_for(&analysis, &input, out),
        false => out.write_all(report::text(&analysis).as_bytes()),
    })?;
    if args.repairs {
        let (mut found, spinner) = (Vec::new(), Bar::spinner());
        spinner.say("Looking for repairs".into());
        repairs(&analysis, &args.solve.options(), &mut |repair| found.push(repair))?;
        drop(spinner);
        if args.solve.time_left().is_some_and(|left| left.is_zero()) {
            note("note", &["the time limit ended the search for repairs, so there may be more".into()]);
        } else if found.is_empty() && analysis.status == Status::Ok && analysis.gaps.is_empty() {
            note("note", &["nothing is violated, so no repair is needed".into()]);
        }
        print(|out| out.write_all(report::repairs_text(&analysis.vehicle, &found).as_bytes()))?;
    }
    if args.verbose {
        let used = methods_used(&args.solve.options()).into_iter().filter(|&(_, count)| count > 0);
        note("method", &Vec::from_iter(used.map(|(name, count)| format!("{name}: {count}"))));
    }
    let fails_strictly = args.strict && analysis.gaps.iter().any(|gap| gap.proven);
    let exit = if fails_strictly { Exit::Unsafe } else { analysis.status.into() };
    // The process ends, and freeing a large graph state by state takes a tenth of a second.
    std::mem::forget(analysis);
    Ok(exit)
}
