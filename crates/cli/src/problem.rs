//! The flags that state a problem on a surface.

use clap::Args;
use layerpot::paper::Case;
use layerpot::{Aabb, Condition, Data, Error, Laplace, Settings, Side};

use crate::flags::one_of;
use crate::report::{Entry, Report, digits};
use crate::surface::{Input, SurfaceFlags};

#[derive(Args)]
#[command(next_help_heading = "Problem")]
pub struct ProblemFlags {
    /// neumann=G, dirichlet=V, robin=ALPHA,G, charge=Q or dielectric=E; once, or once for each
    /// --surface. V, G and ALPHA are formulas in x, y, z, nx, ny, nz. With --exact, leave out V and G
    #[arg(long, value_name = "C")]
    condition: Vec<String>,
    /// ∂u/∂n along the normal out of the body; the same as --condition neumann=G
    #[arg(long, value_name = "G", allow_hyphen_values = true, conflicts_with = "condition")]
    flux: Option<String>,
    /// A harmonic formula in x, y, z that u tends to far away, such as -x for a uniform field
    #[arg(long, value_name = "U", allow_hyphen_values = true)]
    ambient: Option<String>,
    /// A harmonic formula in x, y, z: the data comes from it, and the error is reported
    #[arg(long, value_name = "U", allow_hyphen_values = true, conflicts_with = "flux")]
    exact: Option<String>,
    /// The side to solve on
    #[arg(long, value_parser = one_of([Side::Interior, Side::Exterior]), default_value_t)]
    side: Side,
    #[command(flatten)]
    pub surface: SurfaceFlags,
}

/// The data of a problem, as it was given or made up.
pub struct Given {
    conditions: Vec<String>,
    flux: Option<String>,
    ambient: Option<String>,
    exact: Option<String>,
    /// The paper's problem that has the exact solution.
    published: Option<Case>,
}

impl Given {
    fn conditions(&self) -> Result<Vec<Condition>, Error> {
        let flux = || self.flux.as_deref().map_or(Ok(Data::from_exact()), Data::from_formula);
        match self.conditions.is_empty() {
            true => Ok(vec![Condition::Neumann(flux()?)]),
            false => self.conditions.iter().map(|text| text.parse()).collect(),
        }
    }

    /// Whether a condition has no data, and no exact solution to take it from.
    fn is_lacking(&self) -> Result<bool, Error> {
        let has_exact = self.exact.is_some() || self.published.is_some();
        Ok(!has_exact && self.conditions()?.iter().any(Condition::needs_exact))
    }

    pub fn describe(&self, report: &mut Report) {
        if !self.conditions.is_empty() {
            let entry = Entry::new(self.conditions.clone(), self.conditions.join("; "));
            report.summary.add("conditions", "conditions", entry);
        }
        let formulas = [
            ("flux", "flux", &self.flux),
            ("ambient", "ambient field", &self.ambient),
            ("exact", "exact solution", &self.exact),
        ];
        for (key, label, formula) in formulas {
            formula
                .iter()
                .for_each(|text| _ = report.summary.add(key, label, Entry::plain(&**text)));
        }
        if self.published.is_some() {
            report.summary.show("exact solution", "the paper's");
        }
    }
}

impl ProblemFlags {
    pub fn build(&self, settings: &Settings) -> Result<(Laplace, Input), Error> {
        let (input, given) = (self.surface.read(settings)?, self.given()?);
        if given.is_lacking()? && given.conditions.is_empty() {
            let cause = "give the data, with --condition, --flux or --exact; a --case has its own \
                         only inside";
            return Err(Error::Invalid(cause.into()));
        }
        Ok((self.pose(&given, &input)?, input))
    }

    /// With no data, a study takes a harmonic function of the body's size, or the flux nx outside.
    pub fn build_or_make_up(&self, settings: &Settings) -> Result<(Laplace, Input, Given), Error> {
        let (input, mut given) = (self.surface.read(settings)?, self.given()?);
        match (given.is_lacking()?, self.side) {
            (true, Side::Interior) => {
                given.exact = Some(wave_across(input.surface.level_set().bounds()));
            }
            (true, _) if given.conditions.is_empty() => given.flux = Some("nx".into()),
            _ => {}
        }
        Ok((self.pose(&given, &input)?, input, given))
    }

    /// Whether any condition, field or exact solution is given.
    pub fn has_data(&self) -> bool {
        !self.condition.is_empty() || [&self.flux, &self.ambient, &self.exact] != [&None; 3]
    }

    /// The side and the surface, in words.
    pub fn name(&self) -> String {
        let side = if self.side == Side::Interior { "Inside" } else { "Outside" };
        format!("{side} {}", self.surface.name())
    }

    fn given(&self) -> Result<Given, Error> {
        let mut given = Given {
            conditions: self.condition.clone(),
            flux: self.flux.clone(),
            ambient: self.ambient.clone(),
            exact: self.exact.clone(),
            published: None,
        };
        if self.side == Side::Interior && given.is_lacking()? {
            given.published = self.surface.case;
        }
        Ok(given)
    }

    fn pose(&self, given: &Given, input: &Input) -> Result<Laplace, Error> {
        let mut problem = match given.published {
            Some(case) => case.with(given.conditions()?),
            None => Laplace::new(&input.surface, given.conditions()?),
        };
        if let Some(exact) = &given.exact {
            problem = problem.with_exact_formula(exact)?;
        }
        if let Some(ambient) = &given.ambient {
            problem = problem.with_ambient(ambient)?;
        }
        Ok(problem.on(self.side))
    }
}

/// The formula exp(a·x) cos(b·x), scaled and moved to suit a box. It is harmonic since a and b are
/// perpendicular and of one length. Their directions share no symmetry with the grid.
fn wave_across(bounds: Aabb) -> String {
    let size = bounds.size().max();
    // Round numbers keep the formula short.
    let [x, y, z] = [(0, "x"), (1, "y"), (2, "z")].map(|(axis, name)| {
        let centre = bounds.centre()[axis];
        let count = ((centre.abs() / size).log10().ceil() + 1.0).min(17.0);
        let sign = if centre > 0.0 { '-' } else { '+' };
        if count < 1.0 {
            name.into()
        } else {
            format!("({name} {sign} {})", digits(centre.abs(), count as i32))
        }
    });
    let size = digits(size, 2);
    format!("exp((1.2*{x} - 0.9*{y} + 2*{z})/{size})*cos((1.5*{x} + 2*{y})/{size})")
}
