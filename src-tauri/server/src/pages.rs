//! Pages for browsers: the UI, public profiles, and the return from an SSO provider.

use axum::{
    Router,
    extract::{Path, State},
    http::{Method, StatusCode, header, request::Parts},
    response::{Html, IntoResponse, Redirect, Response},
    routing::get,
};
use rolebook_directory::{Code, Error};
use rolebook_operations::{
    people::account::{PublicProfile, public_profile},
    reconcile::sso::CALLBACK_PATH,
};

use crate::{
    app::App,
    caller,
    reply::{self, Problem},
};

#[derive(rust_embed::Embed)]
#[folder = "../../ui/dist"]
struct Ui;

pub fn routes() -> Router<App> {
    Router::new()
        .route("/user/{handle}", get(profile))
        .route("/profile.css", get(stylesheet))
        .route(CALLBACK_PATH, get(sso_callback))
        .fallback(ui)
}

async fn stylesheet() -> Response {
    (
        [(header::CONTENT_TYPE, "text/css")],
        include_str!("profile.css"),
    )
        .into_response()
}

async fn ui(parts: Parts) -> Response {
    let path = match parts.uri.path().trim_start_matches('/') {
        "" => "index.html",
        path => path,
    };
    let file = match parts.method {
        Method::GET | Method::HEAD => Ui::get(path),
        _ => None,
    };
    let Some(file) = file else {
        return Problem(Error::new(Code::NotFound, "There is no such route.")).into_response();
    };
    // An asset's name changes with its content.
    let caching = if path.starts_with("assets/") {
        "public, max-age=31536000, immutable"
    } else {
        "no-cache"
    };
    let headers = [
        (header::CONTENT_TYPE, file.metadata.mimetype().to_owned()),
        (header::CACHE_CONTROL, caching.to_owned()),
    ];
    (headers, file.data).into_response()
}

/// Passes the provider's answer on to whoever started the sign-in: the UI, or a desktop app's
/// loopback port. The answer is of no use without the binding that only they hold.
async fn sso_callback(parts: Parts) -> Redirect {
    let wanted = reply::query(&parts).filter(|(name, _)| {
        matches!(
            name.as_ref(),
            "code" | "state" | "error" | "error_description"
        )
    });
    let answer = url::form_urlencoded::Serializer::new(String::new())
        .extend_pairs(wanted)
        .finish();
    let target = match loopback_port(&parts) {
        Some(port) => format!("http://127.0.0.1:{port}{CALLBACK_PATH}?{answer}"),
        None => format!("../#/sso?{answer}"),
    };
    Redirect::to(&target)
}

/// A desktop app's port follows a dot in `state`.
fn loopback_port(parts: &Parts) -> Option<u16> {
    let (_, state) = reply::query(parts).find(|(name, _)| name == "state")?;
    let (_, port) = state.split_once('.')?;
    port.parse().ok()
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

fn page(title: &str, content: &str) -> Html<String> {
    let title = escape(title);
    Html(format!(
        "<!doctype html><html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" \
         content=\"width=device-width\"><link rel=\"stylesheet\" \
         href=\"../profile.css\"><title>{title}</title></head><body><main>{content}</main></\
         body></html>"
    ))
}

fn profile_page(profile: &PublicProfile) -> Html<String> {
    let mut html = String::new();
    if let Some(avatar) = &profile.avatar {
        html += &format!("<img alt=\"\" src=\"{}\">", escape(avatar));
    }
    html += &format!("<h1>{}</h1>", escape(&profile.name));
    let handle = format!("@{}", profile.handle);
    if handle != profile.name {
        html += &format!("<p>{}</p>", escape(&handle));
    }
    for line in [&profile.location, &profile.bio].into_iter().flatten() {
        html += &format!("<p>{}</p>", escape(line));
    }
    if !profile.links.is_empty() {
        html += "<ul>";
        for link in &profile.links {
            let link = escape(link);
            html +=
                &format!("<li><a rel=\"nofollow noopener ugc\" href=\"{link}\">{link}</a></li>");
        }
        html += "</ul>";
    }
    page(&profile.name, &html)
}

/// A page, or JSON for those who ask for it.
async fn profile(
    State(app): State<App>,
    Path(handle): Path<String>,
    parts: Parts,
) -> Result<Response, Problem> {
    let found = public_profile(
        &app.engine.state().await?.directory,
        &handle,
        app.engine.now(),
    );
    let wants_json = caller::text(&parts.headers, "accept")
        .is_some_and(|accept| accept.contains("json") && !accept.contains("html"));
    Ok(match found {
        Some(profile) if wants_json => reply::json(&serde_json::json!(profile)),
        Some(profile) => profile_page(&profile).into_response(),
        None if wants_json => {
            return Err(Error::new(Code::NotFound, "There is no such public profile.").into());
        }
        None => {
            let content = "<h1>Not found</h1><p>There is no such public profile.</p>";
            (StatusCode::NOT_FOUND, page("Not found", content)).into_response()
        }
    })
}
