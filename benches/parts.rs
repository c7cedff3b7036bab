//! Times the parts of one step of the discrete RB–IPS, so that the distance to the limit shows, and direct sums as Arm does them.

use std::{
    hint::black_box,
    time::{Duration, Instant},
};

use random_batch::internals::{
    Forces, Initial, Key, Model, Need, Normals, PairSum, Particles, Partition, Summation, Tiling, Work,
};

const N: usize = 1024;
const ALTERNATIONS: usize = 4;

/// The best time of `work` in nanoseconds.
fn best_time(mut work: impl FnMut()) -> f64 {
    let round = |_| {
        let (start, mut calls) = (Instant::now(), 0.0);
        while start.elapsed() < Duration::from_millis(4) {
            (0..8).for_each(|_| work());
            calls += 8.0;
        }
        start.elapsed().as_secs_f64() * 1e9 / calls
    };
    (0..25).map(round).fold(f64::INFINITY, f64::min)
}

/// Prints that per particle.
fn time(name: &str, work: impl FnMut()) {
    println!("| {name} | {:.2} |", best_time(work) / N as f64);
}

/// Prints the time of direct sums with machine code and without, on the same processor.
fn compare_direct_sums() -> Result<(), String> {
    println!("\n| K | d | Batch | Compiled, ns per pair | Portable | Ratio |\n|---|---|---|---|---|---|");
    for kernel in ["z / (1 + r^2)", "z * exp(-r^2)", "tanh(z)"] {
        for (dimension, size) in [(1, 32), (1, N), (3, 32), (3, N), (8, 256), (32, 256)] {
            let initial = Initial::Normal { mean: vec![0.0; dimension], std: vec![1.0; dimension] };
            let (x, model) = (initial.draw(Key::new(1), 0..1, N), Model::from_text("0", kernel, initial)?);
            let mut out = x.zeros_like();
            let mut ways =
                [PairSum::new, PairSum::portable].map(|new| (new(&model.interaction), f64::INFINITY));
            // They alternate, since the speed of a shared machine drifts.
            for k in 0..2 * ALTERNATIONS {
                let (pairs, best) = &mut ways[k % 2];
                let sum = || pairs.tiles(x.all(), 0, Tiling::new(size), &mut out.all_columns_mut());
                *best = best.min(best_time(sum));
            }
            let [compiled, portable] = ways.map(|(_, time)| time / (N * (size - 1) / 2) as f64);
            println!(
                "| `{kernel}` | {dimension} | {size} | {compiled:.2} | {portable:.2} | {:.1} |",
                portable / compiled
            );
        }
    }
    Ok(())
}

fn main() -> Result<(), String> {
    let (key, initial) = (Key::new(1), Initial::Normal { mean: vec![0.0], std: vec![1.0] });
    let model = Model::from_text("-x", "z / (1 + r^2)", initial.clone())?;
    let x = initial.draw(key, 0..1, N);
    let mut out = Particles::zeros(N, 1);
    println!("| Part, at N = {N} and p = 2 | ns per particle |\n|---|---|");

    let mut normals = Normals::new(key.generator(0, 0), 1.0);
    time("normals", || normals.fill(black_box(out.column_mut(0))));
    let mut partition = Partition::new(key, 0..1, N, 2);
    time("shuffle", || black_box(&mut partition).redraw());
    let mut forces = Forces::new(&model, N, Summation::Direct);
    time("forces", || {
        forces.in_batches(&x, 0.0, &partition, Need::Scheme, black_box(&mut out), &mut [Work::default()])
    });
    for formula in ["x / (1 + r^2)", "exp(x)", "tanh(x)", "log(r)", "sin(x)"] {
        let model = Model::from_text(formula, "0", initial.clone())?;
        let mut forces = Forces::new(&model, N, Summation::Direct);
        time(&format!("`{formula}` alone"), || forces.add_drift(&x, 0.0, black_box(&mut out)));
    }
    compare_direct_sums()
}
