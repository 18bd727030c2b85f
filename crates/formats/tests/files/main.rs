//! Files in their ordinary variations, and with their ordinary faults.

mod arrays;
mod drafts;
mod meshes;
mod molecules;
mod mutations;
mod structures;
mod tables;

use std::fs;
use std::io::Write;
use std::path::Path;

use layerpot_formats::{Array, FileError};
use layerpot_memory::Allowance;

fn read_npy(path: &Path) -> Result<Array, FileError> {
    layerpot_formats::read_npy(path, Allowance::FREE)
}

fn read_targets(path: &Path) -> Result<(Vec<[f64; 3]>, Vec<String>), FileError> {
    layerpot_formats::read_targets(path, Allowance::FREE)
}

fn with_file<T>(name: &str, bytes: impl AsRef<[u8]>, read: impl FnOnce(&Path) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    read(&folder.path().join(name))
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packer.write_all(bytes.as_ref()).unwrap();
    packer.finish().unwrap()
}
