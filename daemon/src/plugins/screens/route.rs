//! A route: the path of a file in an app, with any query and fragment.

use std::path::Path;
use std::sync::Arc;

use percent_encoding::percent_decode_str;
use serde_json::{Value, json};

use crate::files;
use crate::setup::App;

/// An app passes a picture in the query.
pub(super) const MAX_ROUTE_BYTES: usize = 2 << 20;
/// The path, unlike the query, has to go in an HTTP request.
const MAX_PATH_BYTES: usize = 1024;

#[derive(Debug, PartialEq)]
pub(super) enum RouteError {
    TooLong,
    NotAPath,
    NoSuchFile,
}

/// What a route's path turned out to name.
#[derive(Clone, Copy, PartialEq)]
enum Target {
    Page,
    /// Any other file. It cannot say that it is running: it just loads.
    Media,
    /// A page whose `.html` was left out, as static site builders do.
    PageWithoutExtension,
    /// No file, and no file's name: a view that the app's `index.html` picks by its address.
    View,
}

#[derive(Clone)]
pub(super) struct Route {
    /// As the app wrote it.
    pub(super) text: Arc<str>,
    target: Target,
}

impl Route {
    /// The app's `index.html`, which every installed app has.
    pub(super) fn root() -> Self {
        Self { text: "/".into(), target: Target::Page }
    }

    pub(super) fn new(app: &App, text: &str) -> Result<Self, RouteError> {
        let path = decoded_path(text)?;
        let has = |ending: &str| app.file(format!("{path}{ending}").trim_start_matches('/')).is_ok();
        let target = match files::content_type(&path) {
            "text/html" if has("") => Target::Page,
            _ if has("") => Target::Media,
            _ if has("/index.html") => Target::Page,
            _ if has(".html") => Target::PageWithoutExtension,
            _ if Path::new(&path).extension().is_none() => Target::View,
            _ => return Err(RouteError::NoSuchFile),
        };
        Ok(Self { text: text.into(), target })
    }

    /// The `Route` of `web/display/protocol.d.ts`.
    pub(super) fn for_display(&self, origin: &str) -> Value {
        let (path, tail) = split(&self.text);
        let (path, address) = match self.target {
            Target::Page | Target::Media => (path.into(), tail.into()),
            Target::PageWithoutExtension => (format!("{path}.html"), tail.into()),
            Target::View => (String::new(), format!("/{path}{tail}")),
        };
        json!({ "origin": origin, "path": path, "address": address, "isHtml": self.target != Target::Media })
    }
}

/// The path without its leading slash, and the query and fragment.
fn split(route: &str) -> (&str, &str) {
    let route = route.strip_prefix('/').unwrap_or(route);
    route.split_at(route.find(['?', '#']).unwrap_or(route.len()))
}

/// The path that a browser would ask the app's origin for.
fn decoded_path(route: &str) -> Result<String, RouteError> {
    let (path, _) = split(route);
    let has_scheme = route.split(['/', '?', '#']).next().is_some_and(|start| start.contains(':'));
    if route.len() > MAX_ROUTE_BYTES || (path.len() > MAX_PATH_BYTES && !has_scheme) {
        return Err(RouteError::TooLong);
    }
    let path = percent_decode_str(path).decode_utf8().map_err(|_| RouteError::NotAPath)?;
    if has_scheme || path.contains(char::is_control) || !files::stays_inside(&path) {
        return Err(RouteError::NotAPath);
    }
    Ok(path.into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_path_is_decoded_and_the_rest_left_alone() {
        let cases = [
            ("", ""),
            ("/", ""),
            ("?at=12:30", ""),
            ("gauge.html", "gauge.html"),
            ("/caf%C3%A9/a b.html?src=data:../..#//x", "café/a b.html"),
        ];
        for (route, path) in cases {
            assert_eq!(decoded_path(route).as_deref(), Ok(path), "{route}");
        }
    }

    #[test]
    fn no_route_leaves_its_app() {
        let others = ["https://a.example/", "javascript:1", "//a.example/", "/\\a.example", "/\t/a.example"];
        for route in others.into_iter().chain(["/../x", "/a/%2e%2e/%2E%2E/x", "/%2fetc", "/.git/x", "/%ff"]) {
            assert_eq!(decoded_path(route), Err(RouteError::NotAPath), "{route}");
        }
    }

    #[test]
    fn lengths_are_accepted_at_their_limits_and_refused_past_them() {
        for (start, length) in [("/?", MAX_ROUTE_BYTES - 2), ("/", MAX_PATH_BYTES)] {
            let route = format!("{start}{}", "x".repeat(length));
            assert!(decoded_path(&route).is_ok());
            assert_eq!(decoded_path(&(route + "x")), Err(RouteError::TooLong));
        }
    }
}
