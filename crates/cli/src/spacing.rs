//! A grid spacing, which is shown as the user wrote it.

use std::fmt;
use std::str::FromStr;

use layerpot::{Error, parse_number};

use crate::report::{Entry, digits};

#[derive(Clone)]
pub struct Spacing {
    pub h: f64,
    /// The text, if it was a fraction such as 1/24.
    fraction: Option<String>,
}

impl Spacing {
    pub fn is_fraction(&self) -> bool {
        self.fraction.is_some()
    }

    pub fn entry(&self) -> Entry {
        Entry::new(self.h, self)
    }
}

impl From<f64> for Spacing {
    fn from(h: f64) -> Self {
        Self { h, fraction: None }
    }
}

impl FromStr for Spacing {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let fraction = text.contains('/').then(|| text.replace(char::is_whitespace, ""));
        Ok(Self { h: parse_number(text)?, fraction })
    }
}

impl fmt::Display for Spacing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.fraction.clone().unwrap_or_else(|| digits(self.h, 6)))
    }
}
