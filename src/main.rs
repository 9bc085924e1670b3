//! The `webstab` command.

fn main() -> std::process::ExitCode {
    webstab::cli::main()
}
