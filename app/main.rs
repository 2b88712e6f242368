fn main() -> std::process::ExitCode {
    failop::cli::run()
}
