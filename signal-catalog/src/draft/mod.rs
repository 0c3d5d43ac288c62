//! Drafts a profile from a DBC.
