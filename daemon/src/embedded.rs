//! The files that `build.rs` put in the binary.

/// Paths and their bytes, sorted by path.
pub(crate) type Files = &'static [(&'static str, &'static [u8])];

/// The host's own pages, from `daemon/web`.
pub(crate) static WEB: Files = include!(concat!(env!("OUT_DIR"), "/web.rs"));
/// The demo's apps, from `examples/apps`.
pub(crate) static EXAMPLE_APPS: Files = include!(concat!(env!("OUT_DIR"), "/example_apps.rs"));
/// The body of `bridge.js`, joined from `daemon/web/bridge`.
pub(crate) static BRIDGE_SCRIPT: &str = include_str!(concat!(env!("OUT_DIR"), "/bridge.js"));

pub(crate) fn find(files: Files, path: &str) -> Option<&'static [u8]> {
    files.binary_search_by_key(&path, |file| file.0).ok().map(|index| files[index].1)
}
