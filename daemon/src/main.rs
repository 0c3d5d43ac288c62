//! The `carhost` binary.

fn main() {}
