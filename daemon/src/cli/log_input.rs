//! Opens the LOG that a command names.
