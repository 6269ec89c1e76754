//! What a check can find wrong with a shape, and where.

use sqltypes_core::{Error, error};

pub(crate) type Point = [f64; 2];

/// What a check gives, unless it finds a fault.
pub(crate) type Checked<T = ()> = Result<T, Fault>;

/// Why a shape does not get the V flag.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    /// The shape breaks one of the server's rules here.
    Invalid(Flaw, Point),
    /// The shape may be valid, but our arithmetic cannot show that here.
    CannotTell(Doubt, Point),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Flaw {
    EdgeBetweenOpposites,
    LineWithoutLength,
    DoubledLastVertex,
    TooFewPoints,
    Overlap,
    Crossing,
    CrossingOrOverlap,
    RingTouchesItself,
    /// On the globe, the directions of two rings say different things about the area between them.
    RingsDisagree,
    /// In the plane, a ring is not where its role as shell or hole demands.
    RingsMisplaced,
    InteriorInPieces,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Doubt {
    /// The exact predicates would overflow or underflow.
    Magnitude,
    NearMiss,
}

impl Flaw {
    pub(super) fn at(self, place: Point) -> Fault {
        Fault::Invalid(self, place)
    }

    fn words(self) -> &'static str {
        match self {
            Self::EdgeBetweenOpposites => "an edge joins opposite points of the globe, starting",
            Self::LineWithoutLength => "a line has no length",
            Self::DoubledLastVertex => {
                "the last vertex is doubled, which the server does not allow"
            }
            Self::TooFewPoints => "a ring has fewer than three different points",
            Self::Overlap => "two edges overlap",
            Self::Crossing => "two edges cross",
            Self::CrossingOrOverlap => "two edges cross or overlap",
            Self::RingTouchesItself => "a ring touches or crosses itself",
            Self::RingsDisagree => {
                "rings disagree about the inside (a ring crosses itself or winds the wrong way, a hole \
                 is outside its shell, or polygons overlap)"
            }
            Self::RingsMisplaced => {
                "a ring crosses itself, a hole is outside its shell, or rings overlap,"
            }
            Self::InteriorInPieces => "a polygon's interior is in separate pieces",
        }
    }
}

impl Doubt {
    pub(super) fn at(self, place: Point) -> Fault {
        Fault::CannotTell(self, place)
    }

    fn words(self) -> &'static str {
        match self {
            Self::Magnitude => "a coordinate is too large or too small to be checked",
            Self::NearMiss => "a vertex is too close to an edge to tell its side",
        }
    }
}

impl Fault {
    #[cold]
    pub(crate) fn into_error(self) -> Error {
        let (words, [x, y]) = match self {
            Self::Invalid(flaw, place) => (flaw.words(), place),
            Self::CannotTell(doubt, place) => (doubt.words(), place),
        };
        let error = error!(InvalidShape, "{words} at ({x:?} {y:?})").with_position(x, y);
        match self {
            Self::Invalid(Flaw::EdgeBetweenOpposites, _) => error.explained(
                "add a vertex between them to say which way it goes, such as one on the equator \
                 between the poles; the whole globe is FULLGLOBE",
            ),
            _ => error,
        }
    }
}
