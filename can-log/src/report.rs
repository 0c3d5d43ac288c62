//! What a reader has to say about the parts of a log that are no frames.

/// Further bad lines are only counted.
const MAX_QUOTED_LINES: u64 = 5;
const MAX_QUOTED_CHARS: usize = 80;

/// A remark about a line, or about the whole file.
pub(crate) struct Remark {
    line: Option<u64>,
    text: String,
}

impl Remark {
    /// `file:line: text`, as compilers write it.
    pub(crate) fn in_file(&self, file: &str) -> String {
        match self.line {
            Some(line) => format!("{file}:{line}: {}", self.text),
            None => format!("{file}: {}", self.text),
        }
    }

    pub(crate) fn without_file(&self) -> String {
        self.line.map_or_else(|| self.text.clone(), |line| format!("line {line}: {}", self.text))
    }
}

#[derive(Default)]
pub(crate) struct Report {
    pub(crate) remarks: Vec<Remark>,
    /// Lines or objects that the format does not allow.
    pub(crate) bad: u64,
    /// Lines or objects that are in order, but are no CAN frames.
    pub(crate) events: u64,
}

impl Report {
    pub(crate) fn remark(&mut self, line: Option<u64>, text: String) {
        self.remarks.push(Remark { line, text });
    }

    /// Counts something unreadable, and describes the first few.
    #[cold]
    pub(crate) fn skip(&mut self, line: Option<u64>, describe: impl FnOnce() -> String) {
        self.bad += 1;
        if self.bad <= MAX_QUOTED_LINES {
            self.remark(line, describe());
        }
    }

    pub(crate) fn unread(&self) -> u64 {
        self.bad + self.events
    }

    pub(crate) fn absorb(&mut self, other: Self) {
        self.remarks.extend(other.remarks);
        self.remarks.sort_by_key(|remark| remark.line);
        self.bad += other.bad;
        self.events += other.events;
    }

    /// Adds the totals, with `unit` as the word for a line or an object.
    pub(crate) fn sum_up(&mut self, unit: &str) {
        let counted = |count| format!("{count} {unit}{}", if count == 1 { "" } else { "s" });
        if self.bad > 0 {
            self.remark(None, format!("skipped {} that could not be read", counted(self.bad)));
        }
        if self.events > 0 {
            self.remark(None, format!("skipped {} with events other than CAN frames", counted(self.events)));
        }
    }
}

/// The start of a line, safe to print on a terminal.
pub(crate) fn quote(line: &[u8]) -> String {
    let text = String::from_utf8_lossy(line);
    let mut chars = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = chars.by_ref().take(MAX_QUOTED_CHARS).collect();
    format!("\"{start}{}\"", if chars.next().is_some() { "…" } else { "" })
}
