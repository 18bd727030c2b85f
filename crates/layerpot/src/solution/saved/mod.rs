//! The .npz file that holds a whole solution. docs/saved.md describes it.
//!
//! Every release must read every earlier format. So a change to what is written takes a new version,
//! and a file of that version in `tests/saved`.

mod archive;
mod read;
mod record;
mod write;
