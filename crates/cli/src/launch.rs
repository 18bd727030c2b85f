//! Whether this process is one of several that `mpirun` started.

use layerpot::Ranks;

/// What launchers set to the number of ranks.
const SIZES: [&str; 2] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"];

pub struct Launch {
    #[cfg(feature = "mpi")]
    world: Option<layerpot_mpi::World>,
}

#[cfg(feature = "mpi")]
impl Launch {
    /// Starts MPI only under a launcher, since that takes a good part of a second.
    pub fn detect() -> Result<Self, String> {
        let is_launched =
            SIZES.iter().chain(&["PMIX_RANK"]).any(|name| std::env::var_os(name).is_some());
        Ok(Self { world: is_launched.then(layerpot_mpi::World::start).transpose()? })
    }

    pub fn ranks(&self) -> Ranks {
        self.world.as_ref().map(layerpot_mpi::World::ranks).unwrap_or_default()
    }

    pub fn together<T>(&self, work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
        match &self.world {
            Some(world) => world.together(work),
            None => work(),
        }
    }
}

#[cfg(not(feature = "mpi"))]
impl Launch {
    pub fn detect() -> Result<Self, String> {
        if SIZES.iter().any(|name| std::env::var(name).is_ok_and(|size| size != "1")) {
            crate::console::tell(
                "warning",
                "this build lacks the feature mpi, so each rank solves the whole problem",
            );
        }
        Ok(Self {})
    }

    pub fn ranks(&self) -> Ranks {
        Ranks::default()
    }

    pub fn together<T>(&self, work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
        work()
    }
}
