//! How well a signal's name, its message's name and its comment fit a rule.

use super::Subject;
use super::rules::Rule;

/// A name with more unexplained words than this is about something else. Short phrases allow none.
const MOST_STRAY_WORDS: usize = 2;

const SIDES: &str = "front rear left right";

/// What speaks against a match. Less is better, field by field.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Misfit {
    by_comment: bool,
    stray_words: usize,
    is_vague: bool,
    is_numbered: bool,
    message_stray_words: usize,
    borrowed_words: usize,
}

impl Misfit {
    pub(super) fn is_far(&self) -> bool {
        self.stray_words == MOST_STRAY_WORDS
    }

    /// Whether this, the better of two, leaves no doubt. Where only their messages' names differ, one that
    /// is merely less odd than the other decides nothing.
    pub(super) fn clearly_beats(&self, other: &Self) -> bool {
        self < other && (self.is_numbered != other.is_numbered || self.message_stray_words == 0)
    }
}

pub(super) struct NameMatch {
    pub(super) doubt: Option<String>,
    pub(super) misfit: Misfit,
}

pub(super) fn best_match(rule: &Rule, subject: &Subject<'_>) -> Option<NameMatch> {
    let matches = rule.phrases.split('|').filter_map(|phrase| match_phrase(rule, phrase.trim(), subject));
    matches.min_by_key(|found| (found.doubt.is_some(), found.misfit.clone()))
}

fn match_phrase(rule: &Rule, marked_phrase: &str, subject: &Subject<'_>) -> Option<NameMatch> {
    let Subject { name, message_name, comment, .. } = subject;
    let phrase = marked_phrase.trim_start_matches(['~', '?']);
    let needed = || phrase.split(' ').chain(rule.place.split_terminator(' '));
    let by_name =
        needed().any(|word| name.has(word)) && needed().all(|word| name.has(word) || message_name.has(word));
    if !by_name && !needed().all(|word| comment.has(word)) {
        return None;
    }

    let [one, zero, on] = rule.shape.state_words();
    let known = [phrase, rule.place, rule.also, one, zero, on];
    let described = if by_name { name } else { comment };
    let stray = described.beyond(&known);
    let is_elsewhere =
        !rule.place.is_empty() && stray.iter().any(|word| SIDES.split(' ').any(|side| side == *word));
    let is_about_it = name.is_about_a_value(phrase) || described.is_about_a_value(phrase);
    let most_stray = if marked_phrase == phrase { MOST_STRAY_WORDS } else { 0 };
    if stray.len() > most_stray || is_elsewhere || is_about_it {
        return None;
    }

    let borrowed_words = needed().filter(|word| !name.has(word)).count();
    let message_stray = message_name.beyond(&known);
    let leans_on_message = marked_phrase.starts_with('~') || borrowed_words > 0;
    let is_vague = marked_phrase.starts_with('?');
    let doubt = if !by_name {
        Some("only its comment matches".to_owned())
    } else if !stray.is_empty() {
        Some(format!("its name also says \"{}\"", stray.join(" ")))
    } else if message_name.is_about_something_else() || leans_on_message && !message_stray.is_empty() {
        Some("its message may be about something else".to_owned())
    } else if is_vague {
        Some("its name could mean something else".to_owned())
    } else if comment.has_any("guess maybe probably possibly unsure unverified todo tbd wrong") {
        Some("its comment is unsure of it".to_owned())
    } else {
        None
    };
    let misfit = Misfit {
        by_comment: !by_name,
        stray_words: stray.len(),
        is_vague,
        is_numbered: name.is_numbered,
        message_stray_words: message_stray.len() + usize::from(message_name.is_numbered),
        borrowed_words,
    };
    Some(NameMatch { doubt, misfit })
}
