//! Which reader a file needs, from its name.

use std::path::Path;

use crate::error::FileError;

const EXTENSIONS: [(&str, Format); 14] = [
    ("stl", Format::Mesh(MeshFormat::Stl)),
    ("obj", Format::Mesh(MeshFormat::Obj)),
    ("ply", Format::Mesh(MeshFormat::Ply)),
    ("off", Format::Mesh(MeshFormat::Off)),
    ("pqr", Format::Pqr),
    ("pdb", Format::Pdb),
    ("ent", Format::Pdb),
    ("cif", Format::Cif),
    ("mmcif", Format::Cif),
    ("xyz", Format::Xyz),
    ("extxyz", Format::Xyz),
    ("xyzr", Format::Xyzr),
    ("npy", Format::Array),
    ("npz", Format::Array),
];

/// A format that a surface can be read from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    /// Atoms with charges and radii.
    Pqr,
    /// The Protein Data Bank's old format.
    Pdb,
    /// Its present one, mmCIF.
    Cif,
    /// Elements and positions.
    Xyz,
    /// Positions and radii.
    Xyzr,
    /// One NumPy array.
    Array,
    /// Vertices and faces.
    Mesh(MeshFormat),
}

/// A format of meshes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MeshFormat {
    /// STL, as text or binary.
    Stl,
    /// Wavefront's OBJ.
    Obj,
    /// PLY, as text or binary.
    Ply,
    /// Geomview's OFF.
    Off,
}

impl Format {
    /// The format that a file's extension names, or the one before it if that is .gz.
    pub fn of(path: &Path) -> Option<Self> {
        let own = extension(path);
        let name = if own == "gz" { extension(&path.with_extension("")) } else { own };
        EXTENSIONS.into_iter().find(|(known, _)| *known == name).map(|(_, format)| format)
    }

    /// The error for a file that should hold `what`, but is in none of the formats that `serve`.
    pub fn refusal(path: &Path, what: &str, serves: impl Fn(Self) -> bool) -> FileError {
        let known = EXTENSIONS.into_iter().filter(|(_, format)| serves(*format));
        let list = known.map(|(name, _)| format!(".{name}")).collect::<Vec<_>>().join(", ");
        FileError::new(
            path,
            format_args!("{what}'s file must end in one of {list}, with or without .gz"),
        )
    }
}

/// The extension of a file's name in lower case. Empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether some text is meant as the name of a file, and not as a formula.
pub fn names_file(text: &str) -> bool {
    let ending = extension(Path::new(text));
    // A formula may end in 2.e3 or in np.pi.
    let is_word = ending.chars().take_while(char::is_ascii_alphabetic).count() >= 2
        && ending.chars().all(|c| c.is_ascii_alphanumeric());
    (is_word && ending != "pi") || Path::new(text).is_file()
}
