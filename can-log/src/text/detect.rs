//! Finds a text log's format: every format is given every line until one finds a frame in it.
//! So a title on top does no harm, and a live log needs no look ahead.

use super::Format;
use crate::Entry;
use crate::report::{Report, quote};

pub(super) struct Detector {
    /// Each with what it would have to report.
    candidates: Vec<(Box<dyn Format>, Report)>,
    first_line: Option<String>,
}

impl Detector {
    pub(super) fn new(formats: Vec<Box<dyn Format>>) -> Self {
        Self {
            candidates: formats.into_iter().map(|format| (format, Report::default())).collect(),
            first_line: None,
        }
    }

    /// The format and the frame's channel, if this line settles it.
    #[cold]
    pub(super) fn offer<'a>(
        &mut self,
        number: u64,
        line: &'a [u8],
        entry: &mut Entry,
        report: &mut Report,
    ) -> Option<(Box<dyn Format>, &'a [u8])> {
        self.first_line.get_or_insert_with(|| format!("line {number} is {}", quote(line)));
        let (index, channel) =
            self.candidates.iter_mut().enumerate().find_map(|(index, (format, report))| {
                Some((index, format.read(number, line, entry, report)?))
            })?;
        let (format, skipped) = std::mem::take(&mut self.candidates).swap_remove(index);
        report.absorb(skipped);
        Some((format, channel))
    }

    /// Says what a log without a frame holds instead. A format that understood more lines than the others
    /// can name the first one that it did not.
    pub(super) fn explain(self, report: &mut Report) {
        let mut reports: Vec<_> = self.candidates.into_iter().map(|(_, report)| report).collect();
        reports.sort_by_key(Report::unread);
        match &mut reports[..] {
            [closest, second, ..] if closest.unread() < second.unread() && closest.bad > 0 => {
                report.remarks.extend(closest.remarks.drain(..).take(1));
            }
            _ => self.first_line.into_iter().for_each(|line| report.remark(None, line)),
        }
    }
}
