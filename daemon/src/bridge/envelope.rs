//! The wire format: what comes in is parsed here, and what goes out is written here.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::error::CallError;

/// A longer message closes its connection.
pub(crate) const MAX_MESSAGE_BYTES: usize = 16 << 20;
const MAX_ARGS_DEPTH: usize = 64;
/// Parsed, a value takes some tens of bytes, however few it took as text.
const MAX_ARGS_VALUES: usize = 100_000;

pub(crate) type Args = Map<String, Value>;

/// One well-formed message from a client.
pub(crate) enum Incoming<'a> {
    Request(Request),
    /// A request that has an id to answer to, but cannot be run.
    Refused {
        id: String,
        error: CallError,
    },
    Answer(Answer<'a>),
}

pub(crate) struct Request {
    pub(crate) id: String,
    pub(crate) plugin: String,
    pub(crate) action: String,
    pub(crate) args: Args,
}

/// What a plugin says to a request. Its body is passed on unparsed.
pub(crate) struct Answer<'a> {
    pub(crate) id: String,
    pub(crate) kind: AnswerKind,
    /// The `value`, `error` or `progress`.
    pub(crate) body: &'a RawValue,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum AnswerKind {
    Ok,
    Err,
    Progress,
}

/// Every field is taken raw, so that one of the wrong type or size costs nothing.
#[derive(Deserialize)]
struct Fields<'a> {
    #[serde(borrow)]
    v: Option<&'a RawValue>,
    id: Option<&'a RawValue>,
    plugin: Option<&'a RawValue>,
    action: Option<&'a RawValue>,
    args: Option<&'a RawValue>,
    kind: Option<&'a RawValue>,
    value: Option<&'a RawValue>,
    error: Option<&'a RawValue>,
    progress: Option<&'a RawValue>,
}

/// Parses one message, or says why it is ill-formed.
pub(crate) fn parse(message: &[u8]) -> Result<Incoming<'_>, String> {
    if message.trim_ascii_start().first() != Some(&b'{') {
        return Err("not a JSON object".into());
    }
    let fields: Fields = serde_json::from_slice(message).map_err(|error| error.to_string())?;
    let id = string(fields.id).ok_or("`id` is missing or no string")?;
    if fields.v.ok_or("`v` is missing")?.get().parse() != Ok(1.0) {
        let error = CallError::new("eximia/unsupported-version", "this host speaks version 1");
        return Ok(Incoming::Refused { id, error });
    }
    if let Some((plugin, action)) = string(fields.plugin).zip(string(fields.action)) {
        return Ok(match fields.args.map_or_else(|| Ok(Args::new()), parse_args) {
            Ok(args) => Incoming::Request(Request { id, plugin, action, args }),
            Err(why) => Incoming::Refused { id, error: CallError::invalid_args("args", why) },
        });
    }
    let (kind, body) = match string(fields.kind).as_deref() {
        Some("ok") => (AnswerKind::Ok, fields.value),
        Some("err") => (AnswerKind::Err, fields.error),
        Some("progress") => (AnswerKind::Progress, fields.progress),
        _ => return Err("`plugin` or `action` is missing or no string".into()),
    };
    Ok(Incoming::Answer(Answer { id, kind, body: body.unwrap_or(RawValue::NULL) }))
}

fn string(field: Option<&RawValue>) -> Option<String> {
    serde_json::from_str(field?.get()).ok()
}

fn parse_args(args: &RawValue) -> Result<Args, String> {
    match parse_bounded(args)? {
        Value::Object(args) => Ok(args),
        _ => Err("must be an object".into()),
    }
}

/// Parses a client's JSON, unless it nests too deep or holds too many values.
pub(crate) fn parse_bounded(json: &RawValue) -> Result<Value, String> {
    let (mut depth, mut values) = (0, 0);
    let mut bytes = json.get().bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => {
                while bytes.find(|byte| b"\"\\".contains(byte)) == Some(b'\\') && bytes.next().is_some() {}
            }
            b'[' | b'{' => (depth, values) = (depth + 1, values + 1),
            b']' | b'}' => depth -= 1,
            b',' => values += 1,
            _ => {}
        }
        if depth > MAX_ARGS_DEPTH {
            return Err(format!("nests deeper than {MAX_ARGS_DEPTH} levels"));
        }
        if values > MAX_ARGS_VALUES {
            return Err(format!("holds more than {MAX_ARGS_VALUES} values"));
        }
    }
    serde_json::from_str(json.get()).map_err(|error| error.to_string())
}

pub(crate) fn ok(id: &str, value: &str) -> String {
    reply(id, "ok", "value", value)
}

pub(crate) fn err(id: &str, error: &CallError) -> String {
    reply(id, "err", "error", &to_json(error))
}

pub(crate) fn progress(id: &str, progress: &RawValue) -> String {
    reply(id, "progress", "progress", progress.get())
}

pub(crate) fn event(name: &str, data: &impl Serialize) -> String {
    format!(r#"{{"v":1,"kind":"event","event":{},"data":{}}}"#, to_json(name), to_json(data))
}

fn reply(id: &str, kind: &str, key: &str, body: &str) -> String {
    let text =
        [r#"{"v":1,"id":"#, &to_json(id), r#","kind":""#, kind, r#"",""#, key, r#"":"#, body, "}"].concat();
    // A plugin's JSON passes through as it came, and a line break in it would split a line on the Unix socket.
    if body.contains('\n') || body.contains('\r') { text.replace(['\n', '\r'], " ") } else { text }
}

/// Our own types have string keys and so always serialise.
pub(crate) fn to_json(value: &(impl Serialize + ?Sized)) -> String {
    serde_json::to_string(value).unwrap_or_else(|_| "null".into())
}
