//! The arguments that an error may tell the user to change.

use std::fmt;

/// Something that has one name in Rust, and another in each front end. It prints as the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    /// The memory that a job may take.
    Memory,
    /// The box in which a formula's surface is looked for.
    Within,
    /// The first and the last node of a sampled level set.
    Nodes,
    /// The choice of the exterior side.
    Exterior,
    /// The way to save a solution.
    Save,
}

impl Argument {
    const ALL: [Self; 5] = [Self::Memory, Self::Within, Self::Nodes, Self::Exterior, Self::Save];

    /// A `message` in the words of a front end, which has its own `name` for each argument.
    ///
    /// It works on the finished text, since several public errors hold nothing else.
    pub fn reword(message: &str, name: impl Fn(Self) -> &'static str) -> String {
        let rename = |text: String, own: Self| text.replace(&own.to_string(), name(own));
        Self::ALL.into_iter().fold(message.into(), rename)
    }
}

impl fmt::Display for Argument {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Memory => "`Settings::memory`",
            Self::Within => "the argument `within`",
            Self::Nodes => "the argument `nodes`",
            Self::Exterior => "`Side::Exterior`",
            Self::Save => "`Solution::save`",
        })
    }
}
