//! Finds what a mistyped word was meant to be.

/// Comparing costs the product of two lengths, and nothing this long is a typo.
const LONGEST_COMPARED: usize = 128;
/// When nothing comes close, up to this many choices are listed instead.
const MOST_LISTED: usize = 12;

/// The word in `among` that `word` is most likely a misspelling or a part of, if any comes close.
pub fn nearest<'a>(word: &str, among: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if word.len() > LONGEST_COMPARED {
        return None;
    }
    let word = word.to_lowercase();
    let rank = |candidate: &'a str| {
        let lower = candidate.to_lowercase();
        let distance = strsim::osa_distance(&word, &lower);
        let (short, long) = if word.len() < lower.len() { (&word, &lower) } else { (&lower, &word) };
        let is_slip = distance <= (short.len() / 4).max(1);
        let is_part = short.len() >= 3 && long.contains(short.as_str());
        (is_slip || is_part || distance <= long.len() / 2)
            .then_some((!is_slip, !is_part, distance, candidate))
    };
    let ranked = among.into_iter().filter(|candidate| candidate.len() <= LONGEST_COMPARED).filter_map(rank);
    ranked.min().map(|(.., candidate)| candidate)
}

/// The end of a message about an unknown word: the nearest spelling, else the first choices.
pub(crate) fn hint<'a>(word: &str, among: impl IntoIterator<Item = &'a str>) -> String {
    let choices: Vec<&str> = among.into_iter().collect();
    match nearest(word, choices.iter().copied()) {
        Some(meant) => format!("; did you mean `{meant}`?"),
        None if choices.is_empty() => String::new(),
        None => format!("; expected one of {}", list(&choices)),
    }
}

/// Quotes the first words, and counts the rest.
pub(crate) fn list(words: &[&str]) -> String {
    let (shown, rest) = words.split_at(words.len().min(MOST_LISTED));
    let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
    format!("`{}`{more}", shown.join("`, `"))
}
