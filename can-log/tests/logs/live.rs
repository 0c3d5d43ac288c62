//! A live log must give each frame before it reads, since a read may block for ever.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, Read};
use std::rc::Rc;

use carhost_log::LogReader;

use crate::{read, read_from, samples};

#[derive(Clone, Default)]
struct Pipe(Rc<RefCell<VecDeque<u8>>>);

impl Read for Pipe {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        assert!(!self.0.borrow().is_empty(), "this read would block");
        self.0.borrow_mut().read(out)
    }
}

#[test]
fn each_frame_comes_as_soon_as_its_line_has_ended() {
    for end in ["\n", "\r\n", "\r"] {
        let pipe = Pipe::default();
        let mut reader = LogReader::live("pipe", pipe.clone());
        for id in 1..5 {
            pipe.0.borrow_mut().extend(format!("junk{end}a 00{id}#{end}").bytes());
            assert_eq!(reader.next_entry().unwrap().unwrap().frame.id.value(), id);
            assert_eq!(
                reader.take_warnings(),
                [format!("pipe:{}: not a whole candump frame: \"junk\"", id * 2 - 1)]
            );
        }
    }
}

struct Trickle(VecDeque<u8>);

impl Read for Trickle {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut out[..1])
    }
}

#[test]
fn a_byte_at_a_time_reads_like_the_whole() {
    for (name, bytes) in samples() {
        assert_eq!(read_from(Trickle(bytes.clone().into())), read(bytes), "{name}");
    }
}
