//! The Content-Security-Policy of each site.

use super::gate::{Site, Visit};
use crate::setup::{App, Grant};

/// For an app's icon on the host's origin: an SVG can carry a script.
pub(super) const INERT: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox";

pub(super) fn of(visit: &Visit) -> String {
    match &visit.site {
        Site::Host => of_host(&visit.authority, visit.port()),
        Site::App(app) => of_app(app, visit),
    }
}

fn of_host(authority: &str, port: u16) -> String {
    format!(
        "default-src 'self'; img-src 'self' data:; connect-src 'self' ws://{authority}; \
         frame-src http://*.localhost:{port}; frame-ancestors 'self'; base-uri 'none'; form-action 'none'"
    )
}

fn of_app(app: &App, visit: &Visit) -> String {
    let (id, port) = (&app.manifest.id, visit.port());
    let origins = || app.manifest.network.iter().map(|origin| origin.as_str());
    let own: String = ["'self'"].into_iter().chain(origins()).collect::<Vec<_>>().join(" ");
    // A WebView may inject the script that it fetched from the host's origin, which then connects there.
    let mut sockets = format!("ws://{} ws://127.0.0.1:{port} ws://localhost:{port}", visit.authority);
    sockets.extend(origins().map(|origin| origin.replacen("http", " ws", 1)));
    if visit.setup.grants(id).contains(&Grant::Named("auth".into())) {
        // The back ends that the session cookie is for.
        sockets += &format!(" http://{id}.localhost:* ws://{id}.localhost:*");
    }
    let host = [format!("http://127.0.0.1:{port}"), format!("http://localhost:{port}")];
    let script = host.each_ref().map(|origin| format!("{origin}/bridge.js")).join(" ");
    // 3D apps decode their models with WebAssembly in workers, and fetch textures back from blobs.
    format!(
        "default-src {own} data: blob:; script-src {own} {script} 'unsafe-inline' 'wasm-unsafe-eval'; \
         style-src {own} 'unsafe-inline'; connect-src {own} {sockets} data: blob:; worker-src 'self' blob:; \
         frame-src {own}; form-action {own}; object-src 'none'; base-uri 'self'; frame-ancestors 'self' {}",
        host.join(" ")
    )
}
