fn main() -> Result<(), String> {
    failop::gui::run(std::env::args_os().nth(1).map(Into::into)).map_err(|error| error.to_string())
}
