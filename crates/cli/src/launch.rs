//! Whether this process is one of several that `mpirun` started.

use layerpot::Ranks;

/// What launchers set to the number of ranks.
const SIZES: [&str; 2] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"];
/// What a PMIx launcher sets, such as `srun --mpi=pmix`. It need not give the number of ranks.
const RANK: &str = "PMIX_RANK";

pub struct Launch {
    #[cfg(feature = "mpi")]
    world: Option<layerpot_mpi::World>,
}

#[cfg(feature = "mpi")]
impl Launch {
    /// Starts MPI only under a launcher, since that takes a good part of a second.
    pub fn detect() -> Result<Self, String> {
        let is_launched = SIZES.iter().chain(&[RANK]).any(|name| std::env::var_os(name).is_some());
        Ok(Self { world: is_launched.then(layerpot_mpi::World::start).transpose()? })
    }

    pub fn ranks(&self) -> Ranks {
        self.world.as_ref().map(layerpot_mpi::World::ranks).unwrap_or_default()
    }

    /// This rank's share of the cores, or zero if it may have them all.
    pub fn threads(&self) -> usize {
        self.world.as_ref().and_then(layerpot_mpi::World::share_of_cores).unwrap_or(0)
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
        let size = SIZES.iter().find_map(std::env::var_os);
        if size.map_or(std::env::var_os(RANK).is_some(), |size| size != "1") {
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

    pub fn threads(&self) -> usize {
        0
    }

    pub fn together<T>(&self, work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
        work()
    }
}
