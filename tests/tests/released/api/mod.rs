//! The public API of the release, item by item: if this folder compiles, programs written against
//! the release do too. Never change or remove an item. A new release adds its own. Items that the
//! documentation hides are not released.
//!
//! cargo-semver-checks reads one crate and does not compare types. Half of this API is re-exported
//! from other crates, so the compiler checks it here instead.

// A signature is as long as it was released.
#![allow(clippy::type_complexity)]

/// The type implements these traits.
macro_rules! traits {
    ($type:ty; $($trait:path),*) => {
        const _: () = {
            const fn implements<T: $($trait +)*>() {}
            implements::<$type>()
        };
    };
}

/// The struct has these fields, and may have more.
macro_rules! fields {
    ($type:ty; $($field:ident: $held:ty),*) => {
        $(const _: fn($type) -> $held = |value| value.$field;)*
    };
}

/// The struct has just these fields, so a program can write it out.
macro_rules! literal {
    ($type:ident; $($field:ident: $held:ty),*) => {
        const _: fn($($held),*) -> $type = |$($field),*| $type { $($field),* };
    };
}

/// The enum has these variants, each with just these fields, so a program can make and match them.
macro_rules! variants {
    ($type:ident; $($variant:ident $({ $($field:tt: $held:ty),* })?),*) => {
        $(
            const _: fn() -> $type = || $type::$variant $({ $($field: super::any::<$held>()),* })?;
            const _: fn($type) -> bool =
                |value| matches!(value, $type::$variant $({ $($field: _),* })?);
        )*
    };
}

/// The type has these functions and constants.
macro_rules! members {
    ($type:ty; $($name:ident: $signature:ty;)*) => {
        $(const _: $signature = <$type>::$name;)*
    };
}

macro_rules! functions {
    ($($($name:ident)::+: $signature:ty;)*) => {
        $(const _: $signature = $($name)::+;)*
    };
}

fn any<T>() -> T {
    unreachable!("only its type is used")
}

/// A user's type, which implements each trait with just the methods that were required.
#[derive(Debug)]
struct Own;

macro_rules! required {
    ($trait:ident; $(fn $name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        impl $trait for Own {
            $(fn $name(&self, $(_: $argument),*) $(-> $result)? { super::any() })*
        }
        const _: &dyn $trait = &Own;
    };
}

/// The trait has these methods too, which a user's type need not implement.
macro_rules! provided {
    ($trait:ident; $($name:ident: $signature:ty;)*) => {
        $(const _: $signature = <Own as $trait>::$name;)*
    };
}

mod errors;
mod krylov;
mod paper;
mod problems;
mod results;
mod settings;
mod study;
mod surfaces;
