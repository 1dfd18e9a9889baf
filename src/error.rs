//! The crate's one error type.

use std::fmt;

/// A result whose error is [`Error`] unless stated otherwise.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed.
///
/// An error that belongs to one curve, patch, line or file is wrapped in [`Error::At`].
/// Match on [`Error::kind`] to look through those wrappers.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A curve or patch has no control points.
    #[error("there are no control points")]
    NoPoints,
    /// A number is NaN or infinite.
    #[error("{what} is not finite")]
    #[non_exhaustive]
    NotFinite {
        /// Which number, such as `control point 2`.
        what: String,
    },
    /// The weights of a rational curve or patch blend to zero, where it has no point.
    #[error("the denominator has a root near t = {t}; change the weights")]
    #[non_exhaustive]
    DenominatorRoot {
        /// A parameter at or next to the root.
        t: f64,
    },
    /// The degree is more than the operation or back end takes.
    #[error("degree {degree} is above {limit}, the highest that {by} takes")]
    #[non_exhaustive]
    DegreeTooHigh {
        /// The degree given.
        degree: usize,
        /// The highest degree allowed.
        limit: usize,
        /// What sets the limit, such as `the GPU`.
        by: &'static str,
    },
    /// The tolerance is zero, negative or not finite.
    #[error("the tolerance must be positive and finite, not {tolerance}")]
    #[non_exhaustive]
    InvalidTolerance {
        /// The tolerance given.
        tolerance: f64,
    },
    /// Rounding alone could move a vertex by nearly the whole tolerance.
    #[error(
        "tolerance {tolerance:e} is finer than rounding allows at this size; \
         the smallest usable tolerance is {smallest:e}"
    )]
    #[non_exhaustive]
    ToleranceTooFine {
        /// The tolerance given.
        tolerance: f64,
        /// A tolerance that works, rounded up to two digits.
        smallest: f64,
    },
    /// An argument is outside what the call is defined for.
    #[error("invalid {name}: {reason}")]
    #[non_exhaustive]
    InvalidArgument {
        /// The argument's name.
        name: &'static str,
        /// What is wrong with it.
        reason: String,
    },
    /// An iterative solver did not reach an answer.
    #[error("{what} did not converge")]
    #[non_exhaustive]
    NoConvergence {
        /// What was being solved for.
        what: String,
    },
    /// A size or count is past a documented limit.
    #[error("{what} is above the limit of {limit}")]
    #[non_exhaustive]
    LimitExceeded {
        /// What is too large, with its value where that is known.
        what: String,
        /// The largest value allowed.
        limit: u64,
    },
    /// The output did not fit its GPU buffers, which must grow before it can be read.
    #[error("the output needs room for {needed} vertices and did not fit; grow the buffers")]
    #[non_exhaustive]
    Overflow {
        /// The number of vertices asked for.
        needed: u64,
    },
    /// A [`Handle`](crate::Handle) names nothing here.
    #[error("handle {index} is stale: what it named was removed, or belongs to another object")]
    #[non_exhaustive]
    StaleHandle {
        /// The handle's [index](crate::Handle::index).
        index: usize,
    },
    /// A file does not follow its format.
    #[error("{reason}")]
    #[non_exhaustive]
    Malformed {
        /// What was expected and what was found.
        reason: String,
    },
    /// The input is valid, but uses something that this crate does not handle.
    #[error("{what} is not supported")]
    #[non_exhaustive]
    Unsupported {
        /// The feature's name.
        what: String,
    },
    /// No graphics adapter can run compute shaders.
    #[error("no usable GPU adapter: {reason}")]
    #[non_exhaustive]
    NoAdapter {
        /// What was looked for and what was found.
        reason: String,
    },
    /// The device ran out of memory, was lost, or refused a command.
    #[error("GPU failure: {reason}")]
    #[non_exhaustive]
    Gpu {
        /// The driver's or wgpu's account.
        reason: String,
    },
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// Another error, and where in the input it arose.
    #[error(fmt = locate)]
    #[non_exhaustive]
    At {
        /// Where the fault is.
        place: Place,
        /// The fault.
        cause: Box<Error>,
    },
}

/// A location in the input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A curve, counted from 0.
    Curve(usize),
    /// A path, counted from 0.
    Path(usize),
    /// A patch, counted from 0.
    Patch(usize),
    /// A face of a solid, counted from 0.
    Face(usize),
    /// A solid among several, counted from 0.
    Body(usize),
    /// A line of a text file, counted from 1.
    Line(usize),
    /// A file, by name.
    File(String),
}

fn locate(place: &Place, cause: &Error, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match (place, cause) {
        // `wing.bez:7: …`, the form that editors and terminals turn into a link.
        (
            Place::File(name),
            Error::At {
                place: Place::Line(line),
                cause,
            },
        ) => write!(f, "{name}:{line}: {cause}"),
        (Place::File(name), _) => write!(f, "{name}: {cause}"),
        (Place::Line(line), _) => write!(f, "line {line}: {cause}"),
        (Place::Curve(index), _) => write!(f, "curve {index}: {cause}"),
        (Place::Path(index), _) => write!(f, "path {index}: {cause}"),
        (Place::Patch(index), _) => write!(f, "patch {index}: {cause}"),
        (Place::Face(index), _) => write!(f, "face {index}: {cause}"),
        (Place::Body(index), _) => write!(f, "body {index}: {cause}"),
    }
}

impl Error {
    /// This error, marked with where it arose.
    #[must_use]
    pub fn at(self, place: Place) -> Self {
        Self::At {
            place,
            cause: Box::new(self),
        }
    }

    /// The fault itself, without any [`Error::At`] around it.
    pub fn kind(&self) -> &Self {
        match self {
            Self::At { cause, .. } => cause.kind(),
            fault => fault,
        }
    }

    /// The most specific location known for the fault.
    pub fn place(&self) -> Option<&Place> {
        match self {
            Self::At { place, cause } => cause.place().or(Some(place)),
            _ => None,
        }
    }

    /// With another number for the path that it names first, if it names one.
    #[cfg(feature = "export")]
    pub(crate) fn renumbered(mut self, number: impl FnOnce(usize) -> Option<usize>) -> Self {
        if let Self::At {
            place: Place::Path(path),
            ..
        } = &mut self
        {
            *path = number(*path).unwrap_or(*path);
        }
        self
    }

    pub(crate) fn invalid(name: &'static str, reason: impl Into<String>) -> Self {
        let reason = reason.into();
        Self::InvalidArgument { name, reason }
    }

    pub(crate) fn unsettled(what: impl Into<String>) -> Self {
        Self::NoConvergence { what: what.into() }
    }

    pub(crate) fn gpu(reason: impl fmt::Display) -> Self {
        let reason = reason.to_string();
        Self::Gpu { reason }
    }

    pub(crate) fn not_finite(what: impl Into<String>) -> Self {
        Self::NotFinite { what: what.into() }
    }

    pub(crate) fn limit(what: impl Into<String>, limit: u64) -> Self {
        let what = what.into();
        Self::LimitExceeded { what, limit }
    }

    /// Rounds `smallest` up, so that the printed number is itself usable.
    pub(crate) fn too_fine(tolerance: f64, smallest: f64) -> Self {
        let unit = 10f64.powf(smallest.log10().floor() - 1.0);
        let rounded = (smallest * 1.001 / unit).ceil() * unit;
        let smallest = format!("{rounded:.1e}").parse().unwrap_or(smallest);
        Self::ToleranceTooFine {
            tolerance,
            smallest,
        }
    }
}
