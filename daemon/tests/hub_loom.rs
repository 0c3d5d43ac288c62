//! The hub's own source under loom: every memory ordering, in every interleaving of up to two preemptions.

#[path = "../src/hub/board.rs"]
mod board;
#[path = "../src/hub/news_flag.rs"]
mod news_flag;

mod sync {
    pub(crate) use loom::sync::atomic::{AtomicBool, AtomicU64, fence};
    pub(crate) use loom::thread::yield_now;
}

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Release};

use board::{Board, BoardWriter, Change, Lapped};
use news_flag::NewsFlag;

/// The value and the time are the same number, so that a torn pair shows.
fn change(slot: usize, number: u64) -> Change {
    Change { slot, value: Some(number as f64), at: number }
}

fn number_of(change: Change) -> u64 {
    assert_eq!(change.value.unwrap_or(0.0), change.at as f64, "torn: {change:?}");
    change.at
}

/// Follows slot 0 as a connection does: the cursor first, then the snapshot.
struct Reader {
    board: Arc<Board>,
    cursor: u64,
    newer_from: u64,
    seen: Vec<u64>,
}

impl Reader {
    fn subscribe(board: Arc<Board>) -> Self {
        let mut reader = Self { board, cursor: 0, newer_from: 0, seen: Vec::new() };
        reader.skip_to_latest();
        reader
    }

    fn skip_to_latest(&mut self) {
        self.cursor = self.board.head();
        let (latest, newer_from) = self.board.latest(0);
        self.newer_from = newer_from;
        self.seen.push(number_of(latest));
    }

    fn catch_up(&mut self) {
        let head = self.board.head();
        while self.cursor < head {
            match self.board.change(self.cursor) {
                Ok(change) if change.slot == 0 && self.cursor >= self.newer_from => {
                    self.seen.push(number_of(change));
                }
                Ok(change) => drop(number_of(change)),
                Err(Lapped) => return self.skip_to_latest(),
            }
            self.cursor += 1;
        }
    }
}

/// What a reader that races the writer has seen of slot 0, once both are done.
fn race(ring_bits: u32, changes: &'static [(usize, u64)], check: fn(&[u64])) {
    let mut model = loom::model::Builder::new();
    model.preemption_bound = Some(2);
    model.check(move || {
        let mut writer = BoardWriter::new(2, ring_bits, 0);
        let board = writer.board().clone();
        let reading = loom::thread::spawn(move || {
            let mut reader = Reader::subscribe(board);
            reader.catch_up();
            reader
        });
        changes.iter().for_each(|&(slot, number)| writer.publish(change(slot, number)));
        let mut reader = reading.join().expect("the reader ends");
        reader.catch_up();
        check(&reader.seen);
    });
}

#[test]
fn a_reader_that_keeps_up_gets_every_change_once() {
    race(2, &[(0, 1), (0, 2)], |seen| assert_eq!(seen, (seen[0]..=2).collect::<Vec<_>>()));
}

#[test]
fn a_lapped_reader_sees_nothing_torn_or_out_of_order() {
    race(1, &[(0, 1), (1, 2), (0, 3)], |seen| assert!(seen.is_sorted() && seen.ends_with(&[3]), "{seen:?}"));
}

#[test]
fn a_rare_last_value_survives_being_overwritten_in_the_ring() {
    race(1, &[(0, 1), (1, 2), (1, 3)], |seen| assert!(seen.ends_with(&[1]), "{seen:?}"));
}

#[test]
fn no_wake_up_is_lost() {
    loom::model(|| {
        let mut writer = BoardWriter::new(1, 2, 0);
        let board = writer.board().clone();
        let shared = Arc::new((NewsFlag::default(), sync::AtomicU64::new(0)));
        let writing = loom::thread::spawn({
            let shared = shared.clone();
            move || {
                for number in 1..=2 {
                    writer.publish(change(0, number));
                    if shared.0.raise() {
                        shared.1.fetch_add(1, Release);
                    }
                }
            }
        });
        // The reader looks at the board only when the doorbell has rung again.
        let (mut rings, mut read_up_to) = (0, 0);
        let mut answer_doorbell = || {
            let rung = shared.1.load(Acquire);
            if std::mem::replace(&mut rings, rung) != rung {
                shared.0.lower();
                read_up_to = board.head();
            }
        };
        answer_doorbell();
        writing.join().unwrap();
        answer_doorbell();
        assert_eq!(read_up_to, 2);
    });
}
