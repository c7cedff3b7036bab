//! Layers of equal area that lie wholly under the normal density, and the little that they leave out.
//!
//! This is McFarland's form of the ziggurat. A layer needs no test: a uniform number times its width is the variate.
//! Only `libm` is used, so every machine gets the same bits.

use std::{f64::consts::FRAC_PI_2, sync::LazyLock};

use libm::{exp, log};
use rand::{Rng, RngExt};
use rand_distr::weighted::WeightedAliasIndex;

/// The equal shares into which the mass is cut. All but a few of them are layers.
pub const SHARES: usize = 2048;

pub static ZIGGURAT: LazyLock<Ziggurat> = LazyLock::new(Ziggurat::new);

/// A right triangle over what the layers leave out at one height.
struct Cover {
    /// Where its right angle is.
    corner: [f64; 2],
    /// Its width and its height.
    sides: [f64; 2],
    /// The same triangle, scaled by this, lies wholly under the curve.
    safe: f64,
}

impl Cover {
    /// Over the curve from `inner` to `outer`, and down to its height there.
    fn new(inner: f64, outer: f64) -> Self {
        let (floor, width) = (density(outer), outer - inner);
        let rise = density(inner) - floor;
        // The curve is concave below 1, with a second derivative of at most 1 in size.
        let height = rise + if inner < 1.0 { width * width / 8.0 } else { 0.0 };
        let safe = (rise - width * width / 8.0 - 4.0 * f64::EPSILON) / height;
        Self { corner: [inner, floor], sides: [width * height / rise, height], safe }
    }
}

/// For x ≥ 0, under exp(−x²/2).
pub struct Ziggurat {
    /// That of each layer from the bottom up, and NaN for each share that is left. The rest is never read, and lets any `u16`
    /// be an index without a check.
    pub widths: Box<[f64; 1 << 16]>,
    covers: Vec<Cover>,
    /// Picks a cover by its area. The one past the last is an exponential over the tail.
    choice: WeightedAliasIndex<f64>,
}

fn density(x: f64) -> f64 {
    exp(-0.5 * x * x)
}

/// The width of the widest layer of `area` on `floor`, if one fits. It is under `above`.
fn widest_layer(area: f64, floor: f64, above: f64) -> Option<f64> {
    let mut width = above;
    loop {
        let narrower = (-2.0 * log(floor + area / width)).sqrt();
        if narrower.is_nan() {
            return None;
        } else if narrower >= width {
            return Some(width);
        }
        width = narrower;
    }
}

impl Ziggurat {
    fn new() -> Self {
        let area = FRAC_PI_2.sqrt() / SHARES as f64;
        let next = |&below: &f64| widest_layer(area, density(below), below);
        let layers: Vec<f64> = std::iter::successors(widest_layer(area, 0.0, 10.0), next).collect();
        let mut widths: Box<[f64; 1 << 16]> = vec![0.0; 1 << 16].try_into().expect("it has that length");
        widths[..SHARES].fill(f64::NAN);
        widths[..layers.len()].copy_from_slice(&layers);

        let inner_ends = layers[1..].iter().chain(&[0.0]);
        let covers: Vec<Cover> =
            inner_ends.zip(&layers).map(|(&inner, &outer)| Cover::new(inner, outer)).collect();
        let areas = covers.iter().map(|cover| cover.sides[0] * cover.sides[1] / 2.0);
        let over_the_tail = density(layers[0]) / layers[0];
        let choice = WeightedAliasIndex::new(areas.chain([over_the_tail]).collect());
        Self { widths, covers, choice: choice.expect("the areas are positive") }
    }

    /// Replaces the values whose bits are set in `gaps` by variates from what the layers leave out.
    #[cold]
    pub fn fill_gaps(&self, values: &mut [f64], mut gaps: u64, deviation: f64, rng: &mut impl Rng) {
        while gaps != 0 {
            values[gaps.trailing_zeros() as usize] = deviation * self.leftover(rng);
            gaps &= gaps - 1;
        }
    }

    /// By rejection under the covers.
    pub fn leftover(&self, rng: &mut impl Rng) -> f64 {
        loop {
            let cover = self.covers.get(rng.sample(&self.choice));
            let across: f64 = rng.random();
            let up: f64 = rng.random();
            let (x, is_under) = if let Some(Cover { corner, sides, safe }) = cover {
                // Two uniforms in order cut the unit interval into three parts, two of which are uniform on a triangle.
                let x = corner[0] + across.min(up) * sides[0];
                let height = corner[1] + (across - up).abs() * sides[1];
                (x, across.max(up) < *safe || height < density(x))
            } else {
                let beyond = -log(1.0 - across) / self.widths[0];
                (self.widths[0] + beyond, up < density(beyond))
            };
            if is_under {
                return x.copysign(f64::from(rng.random::<i32>()));
            }
        }
    }
}
