//! The warnings of one load, bounded in number.

use std::fmt;

use super::Problem;
use super::limits::MAX_WARNINGS;

#[derive(Default)]
pub(super) struct Warnings {
    kept: Vec<Problem>,
    count: usize,
}

impl Warnings {
    pub(super) fn add(&mut self, line: usize, message: fmt::Arguments<'_>) {
        self.count += 1;
        if self.count <= MAX_WARNINGS {
            // It quotes the file, and ends up on a terminal.
            let message = message.to_string().replace(char::is_control, " ");
            self.kept.push(Problem { line: Some(line), message });
        }
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    pub(super) fn finish(mut self) -> Vec<Problem> {
        self.kept.sort_by_key(|problem| problem.line);
        if self.count > MAX_WARNINGS {
            let message = format!("{} more warnings are not shown", self.count - MAX_WARNINGS);
            self.kept.push(Problem { line: None, message });
        }
        self.kept
    }
}
