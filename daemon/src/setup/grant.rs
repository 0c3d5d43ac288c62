//! What the integrator lets an app do beyond reading.

use serde::Deserialize;

/// The grants that belong to no plugin.
pub(crate) const BUILT_IN_GRANTS: [&str; 6] = ["surface", "cursor", "gesture", "pkg", "auth", "command"];

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub(crate) enum Grant {
    /// A native family, `auth`, or a plugin.
    Named(String),
    /// The actions whose id matches this pattern, in which `*` stands for any text.
    Command(String),
}

impl TryFrom<String> for Grant {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match text.split_once(':') {
            None if text == "command" => Ok(Self::Command("*".into())),
            None if !text.is_empty() && !text.contains(['*', ' ']) => Ok(Self::Named(text)),
            Some(("command", pattern)) if !pattern.is_empty() => Ok(Self::Command(pattern.into())),
            _ => Err(format!(
                "{text:?} is no grant: use {}, command:PATTERN or a plugin's name",
                BUILT_IN_GRANTS.join(", ")
            )),
        }
    }
}

impl Grant {
    /// Whether holding this grant gives all that `other` does.
    pub(crate) fn covers(&self, other: &Self) -> bool {
        match (self, other) {
            // A `*` in the other pattern can only be matched by a `*` in this one.
            (Self::Command(pattern), Self::Command(other)) => matches(pattern, other),
            _ => self == other,
        }
    }
}

fn matches(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let between = text.strip_prefix(start).and_then(|text| text.strip_suffix(end));
    between
        .and_then(|text| middle.split('*').try_fold(text, |text, part| Some(text.split_once(part)?.1)))
        .is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn covers(held: &str, needed: &str) -> bool {
        Grant::try_from(held.to_owned()).unwrap().covers(&needed.to_owned().try_into().unwrap())
    }

    #[test]
    fn a_pattern_covers_its_actions_and_narrower_patterns() {
        assert!(covers("command", "command:door.lock.all"));
        assert!(covers("command:climate.*", "command:climate.temp.set"));
        assert!(covers("command:climate.*", "command:climate.fan.*"));
        assert!(covers("command:*.heat.*.set", "command:seat.heat.drv.set"));
    }

    #[test]
    fn a_pattern_covers_nothing_else() {
        assert!(!covers("command:climate.*", "command:climatex"));
        assert!(!covers("command:climate.*", "command:door.climate.lock"));
        assert!(!covers("command:climate.*", "command"));
        assert!(!covers("command:climate", "command:climate.temp.set"));
        assert!(!covers("command:a*a", "command:a"));
        assert!(!covers("command", "surface"));
    }
}
