//! Embeds the host's pages, the example apps and `bridge.js` in the binary.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let package = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let (web, apps) = (package.join("web"), package.join("../examples/apps"));
    println!("cargo::rerun-if-changed=web");
    println!("cargo::rerun-if-changed=../examples/apps");

    let bridge = web.join("bridge");
    let parts = fs::read_to_string(bridge.join("order.txt"))?;
    let parts = parts.split_whitespace().map(|part| fs::read_to_string(bridge.join(part)));
    fs::write(out.join("bridge.js"), parts.collect::<std::io::Result<Vec<_>>>()?.join("\n"))?;

    fs::write(out.join("web.rs"), table(&web, |path| !path.starts_with(&bridge))?)?;
    fs::write(out.join("example_apps.rs"), table(&apps, |_| true)?)?;
    Ok(())
}

/// A Rust expression for the files below `root`: their paths and bytes, sorted by path.
fn table(root: &Path, keep: impl Fn(&Path) -> bool) -> Result<String> {
    let mut files = Vec::new();
    list(root, &mut files)?;
    files.sort_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    let mut code = String::from("&[");
    for file in files.iter().filter(|file| keep(file) && !file.to_string_lossy().ends_with(".d.ts")) {
        writeln!(code, "({:?}, include_bytes!({file:?})),", file.strip_prefix(root)?)?;
    }
    Ok(code + "]")
}

fn list(folder: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() { list(&path, files)? } else { files.push(path) }
    }
    Ok(())
}
