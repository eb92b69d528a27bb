//! The cookie that holds a browser's token, where scripts cannot read it.

use axum::http::{HeaderMap, HeaderValue, header};
use cookie::{Cookie, SameSite, time::Duration};
use rolebook_directory::{Error, Result};

const NAME: &str = "rolebook";

pub enum Lifetime {
    UntilBrowserCloses,
    Remembered,
    /// Makes the browser delete it.
    Ended,
}

/// The value of a `Set-Cookie` header.
pub fn set(token: &str, lifetime: Lifetime, is_https: bool) -> Result<HeaderValue> {
    let mut cookie = Cookie::build((NAME, token))
        .path("/api")
        .http_only(true)
        .same_site(SameSite::Strict)
        .secure(is_https)
        .build();
    cookie.set_max_age(match lifetime {
        Lifetime::UntilBrowserCloses => None,
        Lifetime::Remembered => Some(Duration::days(30)),
        Lifetime::Ended => Some(Duration::ZERO),
    });
    cookie.to_string().parse().map_err(Error::internal)
}

/// Other applications on the same host may set cookies too, so malformed ones are passed over.
pub fn token(headers: &HeaderMap) -> Option<String> {
    let lines = headers
        .get_all(header::COOKIE)
        .into_iter()
        .flat_map(HeaderValue::to_str);
    let mut cookies = lines.flat_map(Cookie::split_parse).flatten();
    let ours = cookies.find(|cookie| cookie.name() == NAME)?;
    match ours.value() {
        "" => None,
        token => Some(token.to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn over_https_it_is_secure_and_remembering_gives_it_thirty_days() {
        assert_eq!(
            set("t", Lifetime::Remembered, true).unwrap(),
            "rolebook=t; HttpOnly; SameSite=Strict; Secure; Path=/api; Max-Age=2592000"
        );
    }

    #[test]
    fn it_is_found_among_other_cookies_and_an_empty_one_is_none() {
        let token_in = |line: &str| {
            token(&HeaderMap::from_iter([(
                header::COOKIE,
                line.parse().unwrap(),
            )]))
        };
        assert_eq!(
            token_in("junk; rolebook2=x; rolebook=t; a=b").as_deref(),
            Some("t")
        );
        assert_eq!(token_in("rolebook="), None);
    }
}
