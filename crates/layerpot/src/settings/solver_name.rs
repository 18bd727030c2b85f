//! The built-in solvers, by name.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;

use layerpot_krylov::{
    Anderson, BiCgStab, DefectCorrection, DenseLu, Gmres, Idrs, Report, Solver, Successive,
};

/// One of the solvers in [`krylov`](crate::krylov).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SolverName {
    /// [`DefectCorrection`].
    #[default]
    DefectCorrection,
    /// [`Gmres`].
    Gmres,
    /// [`BiCgStab`].
    BiCgStab,
    /// [`Idrs`].
    Idrs,
    /// [`Anderson`].
    Anderson,
    /// [`Successive`].
    Successive,
    /// [`DenseLu`].
    Lu,
}

impl SolverName {
    /// Every solver.
    pub const ALL: [Self; 7] = [
        Self::DefectCorrection,
        Self::Gmres,
        Self::BiCgStab,
        Self::Idrs,
        Self::Anderson,
        Self::Successive,
        Self::Lu,
    ];

    /// The solver. `size` is the restart of GMRES, the s of IDR(s), or Anderson's depth.
    pub fn build(self, size: Option<NonZeroUsize>) -> Arc<dyn Solver> {
        match self {
            Self::DefectCorrection => Arc::new(DefectCorrection::new()),
            Self::Gmres => Arc::new(size.map(Gmres::new).unwrap_or_default()),
            Self::BiCgStab => Arc::new(BiCgStab::new()),
            Self::Idrs => Arc::new(size.map(Idrs::new).unwrap_or_default()),
            Self::Anderson => Arc::new(size.map(Anderson::new).unwrap_or_default()),
            Self::Successive => Arc::new(Successive::default()),
            Self::Lu => Arc::new(DenseLu::new()),
        }
    }

    /// The method that this solver used in the solve with this report. Defect correction is GMRES
    /// where a cheap operator would not pay.
    pub fn ran_as(self, report: &Report) -> Self {
        let is_plain = report.iterations() > 0 && report.cheap_products == 0;
        if self == Self::DefectCorrection && is_plain { Self::Gmres } else { self }
    }
}

impl fmt::Display for SolverName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::DefectCorrection => "defect-correction",
            Self::Gmres => "gmres",
            Self::BiCgStab => "bicgstab",
            Self::Idrs => "idrs",
            Self::Anderson => "anderson",
            Self::Successive => "successive",
            Self::Lu => "lu",
        })
    }
}
