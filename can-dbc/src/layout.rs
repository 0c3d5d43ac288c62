//! Where a signal's bits lie in a payload.
//!
//! A DBC numbers bits as `byte * 8 + bit`. A little-endian (Intel) signal starts at its least
//! significant bit, a big-endian (Motorola) one at its most significant. Twelve bits from bit 2:
//!
//! ```text
//!            little-endian                big-endian
//!   bit      7  6  5  4  3  2  1  0       7  6  5  4  3  2  1  0
//!   byte 0   5  4  3  2  1 (0) .  .       .  .  .  .  . (11)10 9
//!   byte 1   .  . 11 10  9  8  7  6       8  7  6  5  4  3  2  1
//!   byte 2                                0  .  .  .  .  .  .  .
//! ```
//!
//! Either way it is one run of bits in the integer that its bytes make, read in its own order.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ByteOrder {
    Little,
    Big,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Layout {
    pub(crate) order: ByteOrder,
    first_byte: u16,
    end_byte: u16,
    /// How many bits of its bytes lie below the signal.
    shift: u8,
    bits: u8,
}

impl Layout {
    /// `bits` is 1 to 64.
    pub(crate) fn new(start: u16, bits: u8, order: ByteOrder) -> Self {
        let (first_byte, start_bit) = (start / 8, (start % 8) as u8);
        let (reach, shift) = match order {
            ByteOrder::Little => (start_bit + bits, start_bit),
            ByteOrder::Big => {
                let reach = 7 - start_bit + bits;
                (reach, reach.next_multiple_of(8) - reach)
            }
        };
        Self { order, first_byte, end_byte: first_byte + u16::from(reach.div_ceil(8)), shift, bits }
    }

    #[inline]
    pub(crate) fn bytes(self) -> Range<usize> {
        self.first_byte.into()..self.end_byte.into()
    }

    #[inline]
    pub(crate) fn mask(self) -> u64 {
        u64::MAX >> (64 - self.bits)
    }

    /// The signal's bits, unless `data` ends before they do.
    #[inline]
    pub(crate) fn read(self, data: &[u8]) -> Option<u64> {
        let bytes = data.get(self.bytes())?.iter();
        // 64 bits that start inside a byte span nine bytes.
        let append = |word: u128, byte: &u8| word << 8 | u128::from(*byte);
        let word = match self.order {
            ByteOrder::Little => bytes.rfold(0, append),
            ByteOrder::Big => bytes.fold(0, append),
        };
        Some((word >> self.shift) as u64 & self.mask())
    }

    /// Writes the low bits of `value`, unless `data` ends before the signal does.
    pub(crate) fn write(self, value: u64, data: &mut [u8]) -> Option<()> {
        let bytes = data.get_mut(self.bytes())?;
        let mask = u128::from(self.mask()) << self.shift;
        let value = u128::from(value) << self.shift & mask;
        let last = bytes.len() - 1;
        for (index, byte) in bytes.iter_mut().enumerate() {
            let place = 8 * if self.order == ByteOrder::Little { index } else { last - index };
            *byte = *byte & !(mask >> place) as u8 | (value >> place) as u8;
        }
        Some(())
    }

    /// How many bits lie below the signal in the first eight bytes read as one integer, if it lies in them.
    pub(crate) fn shift_in_first_word(self) -> Option<u8> {
        let bytes_after = 8_u16.checked_sub(self.end_byte)?;
        let bytes_below = if self.order == ByteOrder::Little { self.first_byte } else { bytes_after };
        Some(bytes_below as u8 * 8 + self.shift)
    }

    /// The DBC's numbers of the signal's bits, most significant first.
    pub(crate) fn positions(self) -> impl Iterator<Item = usize> {
        (self.shift..self.shift + self.bits).rev().map(usize::from).map(move |place| {
            let byte = match self.order {
                ByteOrder::Little => self.bytes().start + place / 8,
                ByteOrder::Big => self.bytes().end - 1 - place / 8,
            };
            byte * 8 + place % 8
        })
    }
}
