//! Small vector arithmetic.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Vector {
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) z: f64,
}

impl Vector {
    pub(crate) const ZERO: Self = Self::new(0.0, 0.0, 0.0);

    pub(crate) const fn new(x: f64, y: f64, z: f64) -> Self {
        Self { x, y, z }
    }

    pub(crate) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    pub(crate) fn cross(self, other: Self) -> Self {
        Self::new(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )
    }

    pub(crate) fn length(self) -> f64 {
        match self.dot(self) {
            square if square.is_normal() => square.sqrt(),
            _ => self.x.hypot(self.y).hypot(self.z),
        }
    }

    pub(crate) fn unit(self) -> Self {
        let length = self.length();
        Self::new(self.x / length, self.y / length, self.z / length)
    }
}

impl Add for Vector {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl Sub for Vector {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Vector {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor, self.z * factor)
    }
}

/// The area within a closed ring in the plane, positive if it runs anticlockwise.
pub(crate) fn signed_area(mut ring: impl Iterator<Item = [f64; 2]>) -> f64 {
    let Some([x0, y0]) = ring.next() else { return 0.0 };
    let mut last = [0.0; 2];
    let twice = ring.map(|[x, y]| {
        let [last_x, last_y] = std::mem::replace(&mut last, [x - x0, y - y0]);
        last_x * last[1] - last_y * last[0]
    });
    twice.sum::<f64>() / 2.0
}

/// `Greater` for a positive number, and `Less` for a negative one.
pub(crate) fn sign(value: f64) -> Ordering {
    value.partial_cmp(&0.0).unwrap_or(Ordering::Equal)
}
