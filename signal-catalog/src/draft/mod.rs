//! A first profile for a DBC: likely catalog matches, each marked as a guess.
//!
//! A guess stays active only when every word of the signal's name is accounted for, its unit or labels
//! say what its values mean, and no other signal fits as well. A wrong guess is worse than none.

mod measure;
mod naming;
mod render;
mod rules;
mod states;
#[cfg(test)]
mod tests;
mod units;
mod words;

use std::collections::HashMap;

use carhost_dbc::{Message, Router, Signal};

use self::naming::Misfit;
use self::rules::{Rule, Shape};
use self::words::Words;

/// Only the start of a comment says what a signal is.
const COMMENT_CHARS: usize = 200;

/// How many signals to either side are searched for a signal's fault flag or fraction.
const NEARBY: usize = 64;

/// A draft profile.
pub struct Draft {
    /// The TOML.
    pub text: String,
    /// How many guesses are active.
    pub active: usize,
    /// How many are commented out.
    pub doubtful: usize,
}

/// Drafts a profile for one bus that has `messages`. `dbc_paths` are written into it as they are.
pub fn profile(dbc_paths: &[String], messages: &[Message]) -> Draft {
    let rules = rules::all();
    let mut guesses: HashMap<&str, Vec<Guess>> = HashMap::new();
    for message in addressable(messages) {
        let message_name = Words::of(&message.name);
        for index in (0..message.signals.len()).filter(|&index| is_identifier(&message.signals[index].name)) {
            let subject = Subject::new(message, &message_name, index);
            for rule in &rules {
                if let Some(guess) = guess(rule, &subject) {
                    guesses.entry(&rule.name).or_default().push(guess);
                }
            }
        }
    }

    let mut draft = Draft { text: render::header(dbc_paths), active: 0, doubtful: 0 };
    for rule in &rules {
        let Some(mut guesses) = guesses.remove(rule.name.as_str()) else { continue };
        rank(&mut guesses);
        *if guesses[0].line.doubt.is_none() { &mut draft.active } else { &mut draft.doubtful } += 1;
        draft.text += &render::entry(&rule.name, &guesses);
    }
    draft
}

/// The messages that an expression can name without ambiguity, and that frames reach.
fn addressable(messages: &[Message]) -> impl Iterator<Item = &Message> {
    let router = Router::new(messages);
    let mut namesakes: HashMap<&str, usize> = HashMap::new();
    for message in messages {
        *namesakes.entry(&message.name).or_default() += 1;
    }
    messages.iter().enumerate().filter_map(move |(index, message)| {
        let is_unique = namesakes[message.name.as_str()] == 1 && router.find(message.id) == Some(index);
        (is_unique && is_identifier(&message.name)).then_some(message)
    })
}

fn is_identifier(name: &str) -> bool {
    name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && name.contains(|c: char| c.is_ascii_alphabetic())
}

/// A signal, with its texts split into words.
struct Subject<'a> {
    message: &'a Message,
    signal: &'a Signal,
    nearby: &'a [Signal],
    message_name: &'a Words,
    name: Words,
    comment: Words,
}

impl<'a> Subject<'a> {
    fn new(message: &'a Message, message_name: &'a Words, index: usize) -> Self {
        let signal = &message.signals[index];
        let nearby =
            &message.signals[index.saturating_sub(NEARBY)..message.signals.len().min(index + NEARBY)];
        let comment: String = signal.comment.chars().take(COMMENT_CHARS).collect();
        Self {
            message,
            signal,
            nearby,
            message_name,
            name: Words::of(&signal.name),
            comment: Words::of(&comment),
        }
    }

    fn path(&self) -> String {
        format!("{}.{}", self.message.name, self.signal.name)
    }

    fn is_unscaled(&self) -> bool {
        self.signal.factor == 1.0 && self.signal.offset == 0.0
    }
}

/// What a profile would say for one name, and why it might be wrong.
#[derive(Default)]
struct Line {
    from: String,
    map: Vec<(String, u8)>,
    valid: Option<String>,
    invalid_raw: Vec<i128>,
    doubt: Option<String>,
    /// What to check first, though it is likely right.
    advice: Option<&'static str>,
}

impl Line {
    fn from(expression: String) -> Self {
        Self { from: expression, ..Self::default() }
    }

    fn gives(&self, value: u8) -> bool {
        self.map.iter().any(|(_, mapped)| *mapped == value)
    }

    fn has_both_states(&self) -> bool {
        self.gives(0) && self.gives(1)
    }
}

struct Guess {
    path: String,
    line: Line,
    misfit: Misfit,
    doubts: usize,
}

fn guess(rule: &Rule, subject: &Subject<'_>) -> Option<Guess> {
    let named = naming::best_match(rule, subject)?;
    let mut line = match rule.shape {
        Shape::Measure(quantity, least, most) => measure::line(subject, quantity, (least, most)),
        Shape::Switch(switch) => states::switch(subject, switch),
        Shape::Indicator { side } => states::indicator(subject, side),
        Shape::Gear => states::gear(subject),
    }?;
    // With two odd words in its name and unclear values it is not worth a line.
    if named.misfit.is_far() && line.doubt.is_some() {
        return None;
    }
    let doubts: Vec<String> = named.doubt.into_iter().chain(line.doubt).collect();
    line.doubt = (!doubts.is_empty()).then(|| doubts.join(", and "));
    Some(Guess { path: subject.path(), line, misfit: named.misfit, doubts: doubts.len() })
}

/// Puts the best first, and doubts it if the next is as good.
fn rank(guesses: &mut [Guess]) {
    guesses.sort_by(|a, b| (a.doubts, &a.misfit).cmp(&(b.doubts, &b.misfit)));
    if let [best, next, ..] = guesses
        && next.doubts == 0
        && !best.misfit.clearly_beats(&next.misfit)
    {
        best.line.doubt = Some("another signal fits as well".to_owned());
    }
}
