//! `carhost manual` and `carhost completions`, which the packages are built with.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Context;
use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;

pub(super) fn write_man_pages(folder: &Path) -> anyhow::Result<()> {
    let written =
        std::fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(Cli::command(), folder));
    written.with_context(|| folder.display().to_string())
}

pub(super) fn print_completions(shell: Shell) -> anyhow::Result<()> {
    // Gathered first, because the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "carhost", &mut script);
    Ok(io::stdout().write_all(&script)?)
}
