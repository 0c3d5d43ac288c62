use std::sync::Arc;
use std::time::Duration;

use carhost_catalog::{Car, Moment};
use carhost_dbc::{CanId, Frame, FrameKind, Payload};

use super::history::{HISTORY_FRAMES, History};
use super::id_table::{Key, Kind, MAX_IDS};
use super::recorder::Recorder;
use super::value_log::{MAX_WATCHED, ValueLog};
use crate::pump::Tap;
use crate::source::demo;

fn id(number: usize) -> CanId {
    CanId::new(number as u32, true).unwrap()
}

#[test]
fn recording_never_allocates_even_when_every_table_is_full() {
    let vehicle = Arc::new(demo::vehicle().unwrap());
    let car = Car::new(vehicle.clone(), Moment::ZERO);
    let mut recorder = Recorder::new(vehicle, Moment::ZERO);
    recorder.values.watch(0, Moment::ZERO);
    let allocations = allocation_counter::measure(|| {
        for index in 0..2 * HISTORY_FRAMES {
            let data = Payload::from_slice(&[index as u8; 64][..index % 65]).unwrap();
            let frame = Frame { id: id(index % (2 * MAX_IDS)), kind: FrameKind::Fd { flags: 0 }, data };
            recorder.frame(0, &frame, Moment::ZERO + Duration::from_millis(index as u64), &car);
        }
    });
    assert_eq!(allocations.count_total, 0);
    assert_eq!(recorder.ids.rows().len(), MAX_IDS);
    assert_eq!(recorder.ids.unlisted_frames, HISTORY_FRAMES as u64);
}

#[test]
fn a_frame_whose_bytes_were_overwritten_is_gone_whole() {
    let mut history = History::new();
    for index in 0..HISTORY_FRAMES {
        history.push(Key { id: id(index), bus: 0, kind: Kind::Data }, &[index as u8; 48], Moment::ZERO);
    }
    let kept = history.excerpt(0, |_, _| true);
    assert_eq!(kept.frames().count(), 8 * HISTORY_FRAMES / 48);
    assert!(kept.frames().all(|seen| seen.data == [seen.position as u8; 48]));
    let oldest = kept.frames().next().unwrap().position;
    assert!(history.reaches(oldest) && !history.reaches(oldest - 1));
}

#[test]
fn the_name_unasked_the_longest_gives_way_and_its_line_ends() {
    let mut log = ValueLog::new();
    (0..MAX_WATCHED).chain([0]).for_each(|name| log.watch(name, Moment::ZERO));
    assert_eq!(log.changes.end(), 0);
    log.watch(MAX_WATCHED, Moment::ZERO);
    let changes: Vec<_> = log.changes.since(0).map(|change| (change.name, change.value)).collect();
    assert_eq!(changes, [(1, None)]);
}
