//! Layers of equal area that lie wholly under the normal density, and the little that they leave out.
//!
//! This is McFarland's form of the ziggurat. A layer needs no test: a uniform number times its width is the variate.
//! Only `libm` is used, so every machine gets the same bits.

use std::{f64::consts::FRAC_PI_2, sync::LazyLock};

use libm::{exp, log};
use rand::{Rng, RngExt};

/// The equal shares into which the mass is cut. All but a few of them are layers.
pub const SHARES: usize = 2048;

pub static ZIGGURAT: LazyLock<Ziggurat> = LazyLock::new(Ziggurat::new);

/// A rectangle over what the layers leave out at one height.
struct Cover {
    x: [f64; 2],
    y: [f64; 2],
    /// Its area, with that of the tail and of those below it.
    area_so_far: f64,
}

/// For x ≥ 0, under exp(−x²/2).
pub struct Ziggurat {
    /// That of each layer from the bottom up, and NaN for each share that is left.
    pub widths: [f64; SHARES],
    /// That of the exponential which covers the tail beyond the first layer.
    tail_area: f64,
    covers: Vec<Cover>,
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
        let mut widths = [f64::NAN; SHARES];
        widths[..layers.len()].copy_from_slice(&layers);

        let tail_area = density(layers[0]) / layers[0];
        let (mut covers, mut area_so_far) = (Vec::new(), tail_area);
        for (k, &outer) in layers.iter().enumerate() {
            let inner = layers.get(k + 1).copied().unwrap_or(0.0);
            let y = [density(outer), density(inner)];
            area_so_far += (outer - inner) * (y[1] - y[0]);
            covers.push(Cover { x: [inner, outer], y, area_so_far });
        }
        Self { widths, tail_area, covers }
    }

    /// Replaces each NaN by a variate from what the layers leave out.
    #[cold]
    pub fn fill_gaps(&self, values: &mut [f64], deviation: f64, rng: &mut impl Rng) {
        for value in values.iter_mut().filter(|value| value.is_nan()) {
            *value = deviation * self.leftover(rng);
        }
    }

    /// By rejection under the covers.
    pub fn leftover(&self, rng: &mut impl Rng) -> f64 {
        let (all, start) = (self.covers[self.covers.len() - 1].area_so_far, self.widths[0]);
        let between = |[low, high]: [f64; 2], part: f64| low + part * (high - low);
        loop {
            let [place, across, up]: [f64; 3] = rng.random();
            let place = place * all;
            let (x, is_under) = if place < self.tail_area {
                let beyond = -log(1.0 - across) / start;
                (start + beyond, up < density(beyond))
            } else {
                let cover = &self.covers[self.covers.partition_point(|cover| cover.area_so_far < place)];
                let x = between(cover.x, across);
                (x, between(cover.y, up) < density(x))
            };
            if is_under {
                return if rng.random() { x } else { -x };
            }
        }
    }
}
