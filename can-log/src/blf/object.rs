//! Finds where an object starts, and reads the header that all objects share.

/// The largest object, and the most that a container may hold. Vector's tools fill containers to 128 KiB.
pub const MAX_OBJECT_BYTES: usize = 16 << 20;

const SIGNATURE: &[u8] = b"LOBJ";
pub(super) const BASE_HEADER_BYTES: usize = 16;
/// Writers differ in how they pad an object, and in what with.
const MAX_PADDING: usize = 7;

pub(super) struct Header {
    /// Where the object's own fields start.
    pub(super) body: usize,
    /// With the header, without padding.
    pub(super) size: usize,
    pub(super) kind: u32,
}

pub(super) enum Next {
    Object(Header),
    Padding(usize),
    /// This many bytes are to be skipped, for this reason.
    Damage(usize, &'static str),
    NeedsMore,
}

/// What `bytes` start with.
pub(super) fn next(bytes: &[u8]) -> Next {
    if !bytes.starts_with(SIGNATURE) {
        return gap(bytes);
    }
    let (Some(body), Some(size), Some(kind)) = (u16_at(bytes, 4), u32_at(bytes, 8), u32_at(bytes, 12)) else {
        return Next::NeedsMore;
    };
    let (body, size) = (usize::from(body), size as usize);
    if size > MAX_OBJECT_BYTES {
        Next::Damage(SIGNATURE.len(), "an object is larger than the size limit")
    } else if body < BASE_HEADER_BYTES || size < body {
        Next::Damage(SIGNATURE.len(), "an object is smaller than its header")
    } else {
        Next::Object(Header { body, size, kind })
    }
}

fn gap(bytes: &[u8]) -> Next {
    let zeros = bytes.iter().take_while(|byte| **byte == 0).count();
    match zeros {
        0 => {}
        1..=MAX_PADDING => return Next::Padding(zeros),
        _ => return Next::Damage(zeros, "there are only zeros here"),
    }
    match memchr::memmem::find(bytes, SIGNATURE) {
        Some(count) if count <= MAX_PADDING => Next::Padding(count),
        None if bytes.len() < MAX_PADDING + SIGNATURE.len() => Next::NeedsMore,
        // The last bytes may be the start of a signature.
        found => Next::Damage(found.unwrap_or(bytes.len() + 1 - SIGNATURE.len()), "no object starts here"),
    }
}

pub(super) fn u16_at(bytes: &[u8], at: usize) -> Option<u16> {
    bytes.get(at..)?.first_chunk().copied().map(u16::from_le_bytes)
}

pub(super) fn u32_at(bytes: &[u8], at: usize) -> Option<u32> {
    bytes.get(at..)?.first_chunk().copied().map(u32::from_le_bytes)
}

pub(super) fn u64_at(bytes: &[u8], at: usize) -> Option<u64> {
    bytes.get(at..)?.first_chunk().copied().map(u64::from_le_bytes)
}
