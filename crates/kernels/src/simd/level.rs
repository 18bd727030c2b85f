//! The choice of instruction set at run time.

use std::fmt;

use super::backend::Backend;

/// An instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, serde::Serialize)]
#[non_exhaustive]
pub enum SimdLevel {
    /// Eight lanes, on x86-64.
    Avx512,
    /// Four lanes, on x86-64.
    Avx2,
    /// Two lanes, on AArch64.
    Neon,
    /// One lane, anywhere.
    Scalar,
}

/// Work that is compiled once for each instruction set.
pub trait Task {
    /// What the work returns.
    type Output;

    /// Does the work. Mark it `#[inline(always)]`.
    fn run<S: Backend>(self, simd: S) -> Self::Output;
}

impl SimdLevel {
    /// The levels that this processor has, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Avx512, Self::Avx2, Self::Neon, Self::Scalar].into_iter().filter(|level| match level
        {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => pulp::x86::V4::is_available(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => pulp::x86::V3::is_available(),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => pulp::aarch64::Neon::is_available(),
            other => *other == Self::Scalar,
        })
    }

    /// The fastest level that this processor has.
    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self::Scalar)
    }

    /// Runs a task at this level, or as scalar code if the processor lacks it.
    #[doc(hidden)]
    pub fn run<T: Task>(self, task: T) -> T::Output {
        #[cfg(target_arch = "x86_64")]
        if let (Self::Avx512, Some(simd)) = (self, pulp::x86::V4::try_new()) {
            return run_with(simd, task);
        } else if let (Self::Avx2, Some(simd)) = (self, pulp::x86::V3::try_new()) {
            return run_with(simd, task);
        }
        #[cfg(target_arch = "aarch64")]
        if let (Self::Neon, Some(simd)) = (self, pulp::aarch64::Neon::try_new()) {
            return run_with(simd, task);
        }
        run_with(pulp::Scalar, task)
    }
}

fn run_with<S: Backend, T: Task>(simd: S, task: T) -> T::Output {
    simd.outlined(
        #[inline(always)]
        || task.run(simd),
    )
}

impl fmt::Display for SimdLevel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Neon => "neon",
            Self::Scalar => "scalar",
        })
    }
}
