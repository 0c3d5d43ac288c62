//! `carhost init`: a draft profile for a DBC.

use std::io::{self, Write};
use std::path::{self, Path, PathBuf};
use std::{env, fs};

use anyhow::Context;
use carhost_catalog::{Vehicle, draft};
use carhost_dbc::MAX_DBC_BYTES;

use crate::files::read_limited;

/// Prints a draft profile: likely catalog matches for a DBC's signals, each marked as a guess.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A DBC file; repeat it for several on one bus
    #[arg(long, value_name = "FILE", required = true)]
    dbc: Vec<PathBuf>,
}

const EXAMPLES: &str = "Examples:
  carhost init --dbc car.dbc > vehicle.toml
  carhost check --profile vehicle.toml
  carhost decode --profile vehicle.toml drive.log";

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let vehicle = Vehicle::from_dbcs(&args.dbc, &mut |path| read_limited(path, MAX_DBC_BYTES))?;
    for warning in &vehicle.warnings {
        tracing::warn!("{warning}");
    }
    let paths: Vec<String> =
        args.dbc.iter().map(|path| path_for_profile(path)).collect::<anyhow::Result<_>>()?;
    let draft = draft::profile(&paths, &vehicle.buses[0].messages);
    io::stdout().write_all(draft.text.as_bytes())?;
    tracing::info!("guesses: {} active, {} doubtful and commented out", draft.active, draft.doubtful);
    Ok(())
}

/// A profile's paths are relative to the profile, so a path stays as given only for one in this folder.
fn path_for_profile(path: &Path) -> anyhow::Result<String> {
    let path = if is_saved_elsewhere() { path::absolute(path)? } else { path.to_owned() };
    let text =
        path.to_str().with_context(|| format!("{}: a profile can only name a UTF-8 path", path.display()))?;
    Ok(text.to_owned())
}

fn is_saved_elsewhere() -> bool {
    let output = fs::read_link("/proc/self/fd/1").ok().filter(|path| path.is_file());
    output.is_some_and(|file| file.parent() != env::current_dir().ok().as_deref())
}
