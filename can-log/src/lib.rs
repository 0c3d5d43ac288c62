//! Streaming readers for CAN log formats, told apart by content.
