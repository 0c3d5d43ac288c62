//! CAN interfaces.
