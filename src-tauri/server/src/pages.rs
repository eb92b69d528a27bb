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
        .route(
            "/profile.css",
            get(async || {
                (
                    [(header::CONTENT_TYPE, "text/css")],
                    include_str!("profile.css"),
                )
            }),
        )
        .route(CALLBACK_PATH, get(sso_callback))
        .fallback(ui)
}

async fn ui(parts: Parts) -> Response {
    let path = Some(parts.uri.path().trim_start_matches('/'))
        .filter(|path| !path.is_empty())
        .unwrap_or("index.html");
    let Some(file) = Ui::get(path).filter(|_| matches!(parts.method, Method::GET | Method::HEAD))
    else {
        return Problem(Error::new(Code::NotFound, "There is no such route.")).into_response();
    };
    // An asset's name changes with its content.
    let caching = if path.starts_with("assets/") {
        "public, max-age=31536000, immutable"
    } else {
        "no-cache"
    };
    (
        [
            (header::CONTENT_TYPE, file.metadata.mimetype().to_owned()),
            (header::CACHE_CONTROL, caching.to_owned()),
        ],
        file.data,
    )
        .into_response()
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
    let port = reply::query(&parts)
        .find(|(name, _)| name == "state")
        .and_then(|(_, state)| state.split_once('.')?.1.parse::<u16>().ok());
    Redirect::to(&port.map_or_else(
        || format!("../#/sso?{answer}"),
        |port| format!("http://127.0.0.1:{port}{CALLBACK_PATH}?{answer}"),
    ))
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

fn page(title: &str, content: &str) -> Html<String> {
    let head = r#"<meta charset="utf-8"><meta name="viewport" content="width=device-width"><link rel="stylesheet" href="../profile.css">"#;
    Html(format!(
        "<!doctype html><html \
         lang=\"en\"><head>{head}<title>{}</title></head><body><main>{content}</main></body></\
         html>",
        escape(title)
    ))
}

fn profile_page(profile: &PublicProfile) -> Html<String> {
    let avatar = profile
        .avatar
        .iter()
        .map(|avatar| format!("<img alt=\"\" src=\"{}\">", escape(avatar)));
    let handle = Some(format!("@{}", profile.handle)).filter(|handle| *handle != profile.name);
    let lines = [&handle, &profile.location, &profile.bio]
        .into_iter()
        .flatten()
        .map(|line| format!("<p>{}</p>", escape(line)));
    let links: String = profile
        .links
        .iter()
        .map(|link| {
            format!(
                "<li><a rel=\"nofollow noopener ugc\" href=\"{0}\">{0}</a></li>",
                escape(link)
            )
        })
        .collect();
    let parts = avatar
        .chain([format!("<h1>{}</h1>", escape(&profile.name))])
        .chain(lines)
        .chain((!links.is_empty()).then(|| format!("<ul>{links}</ul>")));
    page(&profile.name, &parts.collect::<String>())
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
        None => (
            StatusCode::NOT_FOUND,
            page(
                "Not found",
                "<h1>Not found</h1><p>There is no such public profile.</p>",
            ),
        )
            .into_response(),
    })
}
