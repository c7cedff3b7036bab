//! A law on the line with a piecewise linear distribution function F.

use crate::sorting::sort_numbers;

/// F at increasing nodes, rising from 0 to 1.
pub struct Cdf {
    nodes: Vec<f64>,
    levels: Vec<f64>,
    /// ∫ F up to each node.
    integrals: Vec<f64>,
}

impl Cdf {
    /// The law with the given mass in each cell, from `low` on. Small negative masses are absorbed.
    pub fn new(low: f64, spacing: f64, masses: &[f64]) -> Self {
        Self::on_nodes((0..=masses.len()).map(|k| low + k as f64 * spacing).collect(), masses)
    }

    /// The same for cells of any widths, between `nodes`.
    pub fn on_nodes(nodes: Vec<f64>, masses: &[f64]) -> Self {
        let (mut levels, mut integrals, mut sum) = (vec![0.0], vec![0.0], 0.0);
        for (k, mass) in masses.iter().enumerate() {
            sum += mass;
            levels.push(if k + 1 == masses.len() { 1.0 } else { sum.max(levels[k]).min(1.0) });
            integrals.push(integrals[k] + (nodes[k + 1] - nodes[k]) * (levels[k] + levels[k + 1]) / 2.0);
        }
        Self { nodes, levels, integrals }
    }

    fn quantile(&self, level: f64) -> f64 {
        let k = self.levels.partition_point(|&l| l < level).clamp(1, self.levels.len() - 1);
        let rise = self.levels[k] - self.levels[k - 1];
        let part = if rise > 0.0 { (level - self.levels[k - 1]) / rise } else { 0.0 };
        self.nodes[k - 1] + part * (self.nodes[k] - self.nodes[k - 1])
    }

    /// ∫ F from −∞ to `x`.
    fn integral(&self, x: f64) -> f64 {
        let Some(k) = self.nodes.partition_point(|&node| node < x).checked_sub(1) else { return 0.0 };
        let length = x - self.nodes[k];
        let rise = match self.nodes.get(k + 1) {
            Some(next) => (self.levels[k + 1] - self.levels[k]) * length / (next - self.nodes[k]),
            None => 0.0,
        };
        self.integrals[k] + length * (self.levels[k] + rise / 2.0)
    }

    /// W₁ to the empirical measure of `sorted` points: ∫ |F − Fₙ|, exactly.
    pub fn w1_to_sample(&self, sorted: &[f64]) -> f64 {
        let (low, high) = (self.nodes[0], self.nodes[self.nodes.len() - 1]);
        let n = sorted.len();
        let between = |i: usize| {
            let from = if i == 0 { low.min(sorted[0]) } else { sorted[i - 1] };
            let to = if i == n { high.max(sorted[n - 1]) } else { sorted[i] };
            let level = i as f64 / n as f64;
            let crossing = self.quantile(level).max(from).min(to);
            self.integral(from) + self.integral(to) - 2.0 * self.integral(crossing)
                + level * ((crossing - from) + (crossing - to))
        };
        (0..=n).map(between).sum()
    }

    /// W₁ to another law: the L¹ distance of the quantile functions.
    pub fn w1(&self, other: &Self) -> f64 {
        let mut levels = [&self.levels[..], &other.levels].concat();
        sort_numbers(&mut levels);
        // Between two levels both quantile functions are linear, so the midpoint is exact unless they cross.
        let piece = |pair: &[f64]| {
            let level = (pair[0] + pair[1]) / 2.0;
            (pair[1] - pair[0]) * (self.quantile(level) - other.quantile(level)).abs()
        };
        levels.windows(2).map(piece).sum()
    }
}
