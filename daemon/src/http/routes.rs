//! Which path gets what.

use http_body_util::{BodyExt, Limited};
use hyper::header::{
    ACCESS_CONTROL_ALLOW_ORIGIN, CACHE_CONTROL, CONTENT_SECURITY_POLICY, ORIGIN, SET_COOKIE,
    X_CONTENT_TYPE_OPTIONS,
};
use hyper::{Method, StatusCode};

use super::gate::{Site, Visit};
use super::response::{self, Refusal, Response, ResponseExt};
use super::{Context, Ends, HEADER_TIME, Request, app_files, inject, metrics, policy, upgrade};
use crate::bridge::Page;
use crate::bridge::envelope::to_json;
use crate::plugins::Status;
use crate::setup::App;
use crate::{embedded, files};

const MAX_TICKET_BYTES: usize = 1024;

pub(super) async fn respond(context: &Context, ends: Ends, request: Request) -> Response {
    let response = match Visit::admit(&request, ends, context.bridge.setup()) {
        Ok(visit) => respond_to_visit(context, &visit, request).await,
        Err(refusal) => refusal.into(),
    };
    response.with(X_CONTENT_TYPE_OPTIONS, "nosniff").with(CACHE_CONTROL, "no-cache")
}

async fn respond_to_visit(context: &Context, visit: &Visit, request: Request) -> Response {
    let guest = request.headers().get(ORIGIN).filter(|_| visit.page == Page::Guest).cloned();
    let mut response = route(context, visit, request).await.unwrap_or_else(Response::from);
    if let Some(origin) = guest {
        response.headers_mut().insert(ACCESS_CONTROL_ALLOW_ORIGIN, origin);
    }
    if let Some(cookie) = &visit.token_cookie {
        response = response.with(SET_COOKIE, cookie);
    }
    if response.status() == StatusCode::SWITCHING_PROTOCOLS
        || response.headers().contains_key(CONTENT_SECURITY_POLICY)
    {
        return response;
    }
    response.with(CONTENT_SECURITY_POLICY, policy::of(visit))
}

async fn route(context: &Context, visit: &Visit, request: Request) -> Result<Response, Refusal> {
    match (request.method(), request.uri().path(), &visit.site) {
        (&Method::POST, "/__carhost/session", _) => set_session_cookie(context, visit, request).await,
        (method, ..) if !matches!(*method, Method::GET | Method::HEAD) => {
            Err(Refusal::new(StatusCode::METHOD_NOT_ALLOWED, "only GET and HEAD are served"))
        }
        (_, "/bridge", _) => upgrade::to_websocket(&context.bridge, visit, request).await,
        (_, inject::SCRIPT_PATH, _) | (_, "/bridge.js", Site::Host) => Ok(bridge_script(visit)),
        // An app may have a file of that name itself.
        (_, "/bridge.js", Site::App(app)) => {
            app_files::serve(app, &request).await.or_else(|_| Ok(bridge_script(visit)))
        }
        (_, _, Site::App(app)) => app_files::serve(app, &request).await,
        (_, "/metrics", Site::Host) => {
            let status = Status::gather(&context.bridge).await;
            let status =
                status.map_err(|gone| Refusal::new(StatusCode::SERVICE_UNAVAILABLE, gone.to_string()))?;
            Ok(response::content(metrics::CONTENT_TYPE, metrics::text(&status)))
        }
        (_, path, Site::Host) => match path.strip_prefix("/__carhost/icon/") {
            Some(id) => icon(visit.setup.apps.get(id).ok_or_else(Refusal::not_found)?).await,
            None => host_file(visit, path),
        },
    }
}

fn bridge_script(visit: &Visit) -> Response {
    let origin = to_json(&format!("http://{}", visit.authority));
    let body = embedded::BRIDGE_SCRIPT;
    let script = format!("(function () {{\n'use strict';\nconst DAEMON_ORIGIN = {origin};\n{body}\n}})();\n");
    response::content("text/javascript; charset=utf-8", script)
}

fn host_file(visit: &Visit, path: &str) -> Result<Response, Refusal> {
    let file = match (path, path.strip_prefix("/display/")) {
        ("/" | "/index.html", _) => "dashboard/index.html",
        ("/inspector" | "/inspector/", _) => "inspector/index.html",
        ("/favicon.ico", _) => return Ok(response::empty(StatusCode::NO_CONTENT)),
        (_, Some(id)) if visit.setup.config.displays.iter().any(|display| display.id.to_string() == id) => {
            "display/index.html"
        }
        (_, Some(id)) => {
            return Err(Refusal::new(StatusCode::NOT_FOUND, format!("no display {id} is configured")));
        }
        _ => path.strip_prefix("/__carhost/").ok_or_else(Refusal::not_found)?,
    };
    let bytes = embedded::find(embedded::WEB, file).ok_or_else(Refusal::not_found)?;
    Ok(match files::content_type(file) {
        "text/html" => inject::page(bytes),
        kind => response::content(kind, bytes),
    })
}

async fn icon(app: &App) -> Result<Response, Refusal> {
    let (file, kind) = app.icon().ok_or_else(Refusal::not_found)?;
    Ok(app_files::send(file, kind, None).await?.with(CONTENT_SECURITY_POLICY, policy::INERT))
}

/// The second half of the Today bridge's `establishSession`: the page trades its ticket for the cookie.
async fn set_session_cookie(context: &Context, visit: &Visit, request: Request) -> Result<Response, Refusal> {
    let refusal = || Refusal::new(StatusCode::FORBIDDEN, "no session for this page");
    let caller = visit.caller(false).await;
    let is_own_page = |id: &&str| match &visit.site {
        Site::App(app) => app.manifest.id == *id,
        Site::Host => *id == crate::setup::HOST_APP,
    };
    let app = caller.trusted_app(&visit.setup).filter(is_own_page).ok_or_else(refusal)?;
    let body =
        tokio::time::timeout(HEADER_TIME, Limited::new(request.into_body(), MAX_TICKET_BYTES).collect());
    let ticket = body.await.ok().and_then(Result::ok).ok_or_else(refusal)?.to_bytes();
    let cookie = context.today.session_cookie(app, &String::from_utf8_lossy(&ticket)).ok_or_else(refusal)?;
    Ok(response::empty(StatusCode::NO_CONTENT).with(SET_COOKIE, cookie))
}
