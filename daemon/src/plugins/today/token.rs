//! What the token helper printed. No error here quotes it, since errors are logged.

use std::collections::BTreeMap;
use std::time::Duration;

use carhost_catalog::Moment;
use hyper::header::HeaderName;
use jiff::SignedDuration;
use jiff::civil::date;
use jiff::fmt::temporal::Pieces;
use serde_json::Value;

/// Of name and value together. Browsers drop a longer cookie without a word.
const MAX_COOKIE_BYTES: usize = 4096;
/// A token is given up a tenth of its life early, and at most this, so that it outlasts the request it is for.
const MAX_EARLY: Duration = Duration::from_secs(30);

/// Not `Debug`, so that it cannot be logged by a slip.
pub(super) struct Token {
    pub(super) authorization: String,
    /// `authorization` is among them.
    pub(super) headers: BTreeMap<String, String>,
    pub(super) set_cookie: Option<String>,
    expiry: Option<Clocks>,
}

/// A time on both clocks: the wall clock may jump either way when the head unit gets GPS time.
#[derive(Clone, Copy)]
pub(super) struct Clocks {
    pub(super) steady: Moment,
    pub(super) since_1970: Duration,
}

impl Token {
    pub(super) fn parse(output: &[u8], now: Clocks) -> Result<Self, String> {
        let text = carhost_dbc::text::decode(output);
        if text.trim().is_empty() {
            return Err("nothing".into());
        }
        let json: Value = serde_json::from_str(&text).map_err(|error| {
            format!("what is not JSON (line {}, column {})", error.line(), error.column())
        })?;
        let authorization = header_text(&json["authorization"]).filter(|text| !text.trim().is_empty());
        let authorization = authorization.ok_or("no `authorization` that is one line of text")?;
        let mut headers = optional(&json["headers"], headers)?.unwrap_or_default();
        headers.retain(|name, _| !name.eq_ignore_ascii_case("authorization"));
        headers.insert("authorization".into(), authorization.clone());
        Ok(Self {
            authorization,
            headers,
            set_cookie: optional(&json["cookie"], set_cookie)?,
            expiry: optional(&json["expiresAt"], |at| expiry(at, now))?,
        })
    }

    pub(super) fn is_fresh(&self, now: Clocks) -> bool {
        self.expiry.is_none_or(|end| now.steady < end.steady && now.since_1970 < end.since_1970)
    }
}

fn optional<T>(field: &Value, read: impl Fn(&Value) -> Result<T, String>) -> Result<Option<T>, String> {
    (!field.is_null()).then(|| read(field)).transpose()
}

fn header_text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => (!text.contains(char::is_control)).then(|| text.clone()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        _ => None,
    }
}

fn is_name(text: &str) -> bool {
    HeaderName::from_bytes(text.as_bytes()).is_ok()
}

fn headers(field: &Value) -> Result<BTreeMap<String, String>, String> {
    let header = |(name, value): (&String, _)| is_name(name).then(|| name.clone()).zip(header_text(value));
    let headers = field.as_object().and_then(|headers| headers.iter().map(header).collect());
    headers.ok_or_else(|| "`headers` that are not header names, each with one line of text".into())
}

fn set_cookie(field: &Value) -> Result<String, String> {
    let name =
        field["name"].as_str().filter(|name| is_name(name)).ok_or("a `cookie` with no valid `name`")?;
    let is_plain = |value: &&str| value.bytes().all(|byte| byte.is_ascii_graphic() && byte != b';');
    let value = field["value"].as_str().filter(is_plain);
    let value =
        value.ok_or("a `cookie` whose `value` is not printable ASCII without spaces and semicolons")?;
    if name.len() + value.len() > MAX_COOKIE_BYTES {
        return Err(format!("a `cookie` of over {MAX_COOKIE_BYTES} bytes"));
    }
    // Browsers refuse these names without `Secure`. With no `Domain`, no other app's host gets the cookie.
    let needs_secure =
        ["__host-", "__secure-"].iter().any(|start| name.to_ascii_lowercase().starts_with(start));
    Ok(format!(
        "{name}={value}; Path=/; HttpOnly; SameSite=Strict{}",
        if needs_secure { "; Secure" } else { "" }
    ))
}

fn expiry(field: &Value, now: Clocks) -> Result<Clocks, String> {
    let since_1970 = field.as_str().and_then(since_1970);
    let end = since_1970
        .ok_or("an `expiresAt` that is no ISO 8601 time with a zone, such as 2030-01-31T12:00:00Z")?;
    let life = end.saturating_sub(now.since_1970);
    // Some write the year 9999 for "never", which is more than the steady clock can count to.
    let life = (life - (life / 10).min(MAX_EARLY)).min(Duration::from_secs(u32::MAX.into()));
    Ok(Clocks { steady: now.steady + life, since_1970: now.since_1970 + life })
}

/// In pieces, since jiff's own timestamps end a day short of 9999-12-31.
fn since_1970(text: &str) -> Option<Duration> {
    let pieces = Pieces::parse(text).ok()?;
    let local = pieces.date().to_datetime(pieces.time()?).duration_since(date(1970, 1, 1).into());
    let offset = SignedDuration::from_secs(pieces.to_numeric_offset()?.seconds().into());
    Some((local - offset).try_into().unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn at(steady: u64, wall: u64) -> Clocks {
        Clocks { steady: Moment::ZERO + Duration::from_secs(steady), since_1970: Duration::from_secs(wall) }
    }

    fn token_with(field: &str, value: Value) -> Result<Token, String> {
        Token::parse(json!({ "authorization": "Bearer a", field: value }).to_string().as_bytes(), at(0, 0))
    }

    #[test]
    fn a_token_is_given_up_shortly_before_either_clock_reaches_its_end() {
        let hour = token_with("expiresAt", json!("1970-01-01T03:00:00+02:00")).unwrap();
        assert!(hour.is_fresh(at(3569, 3569)));
        assert!(!hour.is_fresh(at(3570, 0)));
        assert!(!hour.is_fresh(at(0, 3570)));
        let brief = token_with("expiresAt", json!("1970-01-01T00:00:10.000Z")).unwrap();
        assert!(brief.is_fresh(at(8, 8)) && !brief.is_fresh(at(9, 9)));
    }

    #[test]
    fn the_ends_of_time_are_understood() {
        assert!(!token_with("expiresAt", json!("1901-01-01T00:00:00Z")).unwrap().is_fresh(at(0, 0)));
        for never in [json!(null), json!("9999-01-01T00:00:00Z"), json!("9999-12-31T23:59:59Z")] {
            assert!(token_with("expiresAt", never).unwrap().is_fresh(at(1 << 30, 1 << 30)));
        }
    }

    #[test]
    fn a_cookie_may_be_as_long_as_browsers_take() {
        let cookie =
            |bytes: usize| token_with("cookie", json!({ "name": "s", "value": "v".repeat(bytes - 1) }));
        assert!(cookie(MAX_COOKIE_BYTES).is_ok());
        assert_eq!(cookie(MAX_COOKIE_BYTES + 1).err().unwrap(), "a `cookie` of over 4096 bytes");
    }

    #[test]
    fn a_prefixed_cookie_is_marked_secure() {
        let token = token_with("cookie", json!({ "name": "__Host-id", "value": "1" })).unwrap();
        assert_eq!(token.set_cookie.unwrap(), "__Host-id=1; Path=/; HttpOnly; SameSite=Strict; Secure");
    }
}
