//! From a frame's identifier to its message.

use std::array;

use rustc_hash::FxHashMap;

use crate::{CanId, Message, j1939};

const STANDARD_IDS: usize = 1 << 11;
const NO_MESSAGE: u32 = u32::MAX;

/// J1939's null address, which DBCs use as the source of a message that any node may send.
const ANY_SOURCE: u8 = 0xFE;

/// Finds messages by identifier. Where two have the same one, the later wins.
#[derive(Clone, Debug)]
pub struct Router {
    standard: Box<[u32; STANDARD_IDS]>,
    extended: FxHashMap<u32, usize>,
    /// By the keys of [`j1939_keys`].
    j1939: [FxHashMap<u32, usize>; 3],
}

/// What a J1939 frame may share with a message, from the closest match to the loosest: all but the
/// priority, the group and the source, the group alone.
fn j1939_keys(id: CanId) -> [u32; 3] {
    let pgn = j1939::pgn(id);
    [id.value() & 0x03FF_FFFF, pgn << 8 | u32::from(j1939::source_address(id)), pgn]
}

impl Router {
    /// A router whose answers are positions in `messages`.
    pub fn new<'a>(messages: impl IntoIterator<Item = &'a Message>) -> Self {
        let mut router = Self {
            standard: Box::new([NO_MESSAGE; STANDARD_IDS]),
            extended: FxHashMap::default(),
            j1939: array::from_fn(|_| FxHashMap::default()),
        };
        let mut for_any_source = Vec::new();
        for (index, message) in messages.into_iter().enumerate() {
            let id = message.id;
            if !id.is_extended() {
                router.standard[id.value() as usize] = index as u32;
                continue;
            }
            router.extended.insert(id.value(), index);
            if message.is_j1939 {
                for (table, key) in router.j1939.iter_mut().zip(j1939_keys(id)) {
                    table.insert(key, index);
                }
                if j1939::source_address(id) == ANY_SOURCE {
                    for_any_source.push((j1939::pgn(id), index));
                }
            }
        }
        // An unknown node's frame fits these better than a message of some other node.
        let [.., by_group] = &mut router.j1939;
        by_group.extend(for_any_source);
        router
    }

    /// The message with exactly this identifier, else the closest J1939 message of the same group.
    #[inline]
    pub fn find(&self, id: CanId) -> Option<usize> {
        if id.is_extended() {
            return self.find_extended(id);
        }
        self.standard
            .get(id.value() as usize)
            .filter(|&&index| index != NO_MESSAGE)
            .map(|&index| index as usize)
    }

    fn find_extended(&self, id: CanId) -> Option<usize> {
        let by_group = || self.j1939.iter().zip(j1939_keys(id)).find_map(|(table, key)| table.get(&key));
        self.extended.get(&id.value()).or_else(by_group).copied()
    }
}
