//! The errors.

use std::error::Error as StdError;
use std::fmt::Debug;
use std::path::{Path, PathBuf};

use layerpot::*;

traits!(FileError; Clone, Debug, StdError, Send, Sync);
fields!(FileError; path: PathBuf, line: Option<usize>, cause: String);
members! { FileError;
    new: fn(&Path, String) -> FileError;
}

traits!(GeometryError; Clone, Debug, PartialEq, StdError, Send, Sync);
variants! { GeometryError;
    Shape { 0: String }, Spacing { 0: f64 }, TooCoarse { h: f64, points: usize, suggested: f64 },
    TooFine { 0: f64 }, NoSurface, Formula { 0: String }, InsideOut,
    Overlap { bodies: [usize; 2], point: Vec3 }, Angle { 0: f64 }, Bump { 0: f64 },
    NotANumber { 0: Vec3 }, NoNormal { 0: Vec3 }, OutOfBounds { 0: Vec3 }, Mesh { 0: String }
}

traits!(SumError; Clone, Debug, PartialEq, StdError, Send, Sync);
variants! { SumError;
    Setting { name: &'static str, value: f64, least: f64, greatest: f64 }, Simd { 0: SimdLevel },
    Delta { 0: f64 }, NotFinite { 0: usize }, TooMany { 0: usize }
}

traits!(Error; Clone, Debug, StdError, Send, Sync);
variants! { Error;
    Geometry { 0: GeometryError }, Sum { 0: SumError }, File { 0: FileError },
    Syntax { text: String, expected: &'static str }, Delta { delta: f64, min: f64, max: f64 },
    SolverTolerance { 0: f64 }, Unsmoothed, Memory { points: f64, needed: f64, available: f64 },
    Length { expected: usize, found: usize }, NotFinite { point: Vec3, value: f64 },
    NetFlux { ratio: f64, point: Vec3 }, Overflow, NoPublishedRows { 0: f64 },
    Invalid { 0: String }, NotDistributed { 0: &'static str }, Cancelled, FirstKind
}
traits!(Error; From<GeometryError>, From<SumError>, From<FileError>);
