//! The `carhost` binary.

fn main() -> std::process::ExitCode {
    carhost::main()
}
