//! Sums of K: direct, compiled, shared among threads and fast.

use proptest::prelude::*;
use random_batch::internals::*;

use super::{in_code, model, testing::seeded};

/// The engine's forces on three replicas with full interaction, and the work on the first.
fn forces(model: &Model, n: usize, summation: Summation) -> (Particles, Particles, Work) {
    let x = model.initial.draw(Key::new(1), 0..3, n);
    let (mut out, mut work) = (x.zeros_like(), [Work::default(); 3]);
    Forces::new(model, n, summation).in_batches(
        &x,
        0.0,
        &Partition::new(Key::new(1), 0..3, n, n),
        Need::Scheme,
        &mut out,
        &mut work,
    );
    (x, out, work[0])
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

fn distance(x: &Particles, i: usize, y: &Particles, j: usize) -> f64 {
    (0..x.dimension()).map(|c| (x.column(c)[i] - y.column(c)[j]).powi(2)).sum::<f64>().sqrt()
}

/// The largest gap to plain loops with b = 0, relative to the largest force. Of a large system it takes some particles.
fn error(x: &Particles, got: &Particles, kernel: impl Fn(f64, f64) -> f64) -> f64 {
    let n = x.count() / 3;
    let (mut gap, mut largest) = (0f64, 0f64);
    for (c, i) in (0..x.dimension())
        .flat_map(|c| (0..x.count()).rev().step_by((x.count() * n).div_ceil(2_000_000)).map(move |i| (c, i)))
    {
        let others = (i / n * n..(i / n + 1) * n).filter(|&j| j != i);
        let sum: f64 = others.map(|j| kernel(x.column(c)[i] - x.column(c)[j], distance(x, i, x, j))).sum();
        assert!(got.column(c)[i].is_finite());
        gap = gap.max((got.column(c)[i] - sum / (n - 1) as f64).abs());
        largest = largest.max(sum.abs() / (n - 1) as f64);
    }
    // In many dimensions a kernel of short range may give no force at all.
    gap / largest.max(f64::MIN_POSITIVE)
}

type Kernel = (&'static str, fn(f64, f64) -> f64);
const SMOOTH: [Kernel; 4] = [
    ("z / (1 + r^2)", |z, r| z / (1.0 + r * r)),
    ("exp(-r^2)", |_, r| (-r * r).exp()),
    ("1 + tanh(z - 1)", |z, _| 1.0 + (z - 1.0).tanh()),
    ("-z", |z, _| -z),
];
const ROUGH: [Kernel; 3] = [
    ("z / r^2", |z, r| z / (r * r)),
    ("-z * step(1 - r)", |z, r| if r <= 1.0 { -z } else { 0.0 }),
    ("z * exp(-r)", |z, r| z * (-r).exp()),
];

#[test]
fn direct_sums_leave_out_the_particle_itself_for_any_kernel_size_and_dimension() {
    for (text, kernel) in SMOOTH.into_iter().chain(ROUGH) {
        for (dimension, n) in
            [(1, 2), (1, 7), (3, 33), (2, 400), (1, 600), (8, 13), (32, 141), (64, 9), (65, 9)]
        {
            let (x, got, _) = forces(&model(dimension, "0", text), n, Summation::Direct);
            assert!(error(&x, &got, kernel) < 1e-13, "{text}, d = {dimension}, N = {n}");
        }
    }
}

#[test]
fn radial_kernels_are_found_and_summed_with_or_without_machine_code() {
    let radial: [Kernel; 5] = [
        SMOOTH[0],
        ROUGH[0],
        ROUGH[2],
        ("z / (1 + r^2)^0.3 - 2 * z * cos(r)", |z, r| z / (1.0 + r * r).powf(0.3) - 2.0 * z * r.cos()),
        ("-0.25 * z * atan(r) / 3", |z, r| -0.25 * z * r.atan() / 3.0),
    ];
    for (text, kernel) in radial {
        // Small batches, and large ones whose vectors do not come in fours.
        for (dimension, n) in [(2, 9), (3, 213), (7, 157), (24, 147), (200, 17)] {
            let model = model(dimension, "0", text);
            assert!(model.interaction.program().radial_factor().is_some(), "{text}");
            for new in [PairSum::new, PairSum::portable] {
                let x = model.initial.draw(Key::new(1), 0..3, n);
                let mut got = x.zeros_like();
                let mut pairs = new(&model.interaction);
                for first in [0, n, 2 * n] {
                    pairs.tiles(x.all(), first, Tiling::new(n), &mut got.columns_mut(first..first + n));
                }
                got.all_columns_mut().into_iter().flatten().for_each(|sum| *sum /= (n - 1) as f64);
                assert!(error(&x, &got, kernel) < 1e-13, "{text}, d = {dimension}, N = {n}");
            }
        }
    }
    for text in
        ["z1 * exp(-r^2)", "z / (1 + z^2)", "z / (1 + z1^2 + z2^2)", "z * z1", "z + exp(-r)", "tanh(z)"]
    {
        assert!(model(3, "0", text).interaction.program().radial_factor().is_none(), "{text}");
    }
}

#[test]
fn sums_that_threads_share_are_right_and_the_same_on_any_number_of_them() {
    let unequal: Kernel = ("(z + 1) / (1 + r^2)", |z, r| (z + 1.0) / (1.0 + r * r));
    let in_the_plane = [SMOOTH[0], SMOOTH[1], SMOOTH[2], unequal].map(|kernel| (kernel, 2));
    for ((text, kernel), dimension) in in_the_plane.into_iter().chain([(SMOOTH[0], 7)]) {
        let model = model(dimension, "0", text);
        let [(x, one, _), (_, three, _)] =
            [1, 3].map(|threads| on_threads(threads, || forces(&model, 4099, Summation::Direct)));
        assert!(error(&x, &one, kernel) < 1e-13, "{text}");
        assert_eq!(one.column(1), three.column(1), "{text}");
    }
}

#[test]
fn smooth_kernels_go_through_a_lattice_to_ten_digits_and_within_the_bound_stated() {
    for (text, kernel) in SMOOTH {
        for (dimension, n, summation) in
            [(1, 9, Summation::Fast), (1, 1001, Summation::Auto), (2, 300, Summation::Fast)]
        {
            let (x, got, work) = forces(&model(dimension, "0", text), n, summation);
            assert_eq!((work.fast_sums, work.direct_sums), (1.0, 0.0), "{text}, d = {dimension}");
            assert!(error(&x, &got, kernel) < 1e-10, "{text}, d = {dimension}");
            let direct = forces(&model(dimension, "0", text), n, Summation::Direct).1;
            let mut first_replica = got.column(0)[..n].iter().zip(direct.column(0));
            // A separable kernel goes through means, which err by round-off alone.
            let bound = if text == "-z" && summation == Summation::Auto { 1e-13 } else { work.force_error };
            assert!(first_replica.all(|(a, b)| (a - b).abs() <= bound), "{text}, d = {dimension}");
        }
    }
}

#[test]
fn a_lattice_in_three_dimensions_gives_six_digits() {
    let kernel = |z: f64, r: f64| (z + 0.5) * (-r * r / 18.0).exp();
    let (x, got, work) = forces(&model(3, "0", "(z + 0.5) * exp(-r^2 / 18)"), 1100, Summation::Fast);
    assert_eq!((work.fast_sums, work.direct_sums), (1.0, 0.0));
    assert!(error(&x, &got, kernel) < 1e-6);
}

#[test]
fn large_fast_sums_are_right_and_the_same_on_any_number_of_threads() {
    for (dimension, n) in [(1, 140_001), (2, 20_001)] {
        let model = model(dimension, "0", SMOOTH[0].0);
        let [(x, one, work), (_, three, _)] =
            [1, 3].map(|threads| on_threads(threads, || forces(&model, n, Summation::Auto)));
        assert_eq!((work.fast_sums, one.column(0)), (1.0, three.column(0)));
        assert!(error(&x, &one, SMOOTH[0].1) < 1e-10);
    }
}

#[test]
fn particles_at_one_point_and_a_kernel_that_vanishes_need_no_direct_sum() {
    let rough =
        Model::from_text("0", "2 + abs(z)", Initial::Normal { mean: vec![3.0], std: vec![0.0] }).unwrap();
    for (model, force) in [(rough, 2.0), (model(1, "0", "0 * z / (1 + r^2)"), 0.0)] {
        let (_, got, work) = forces(&model, 1000, Summation::Auto);
        assert_eq!((work.fast_sums, got.column(0)[7]), (1.0, force));
    }
}

#[test]
fn the_mean_force_of_a_cloud_is_the_same_through_a_lattice() {
    let model = model(2, "0", SMOOTH[0].0);
    let [x, cloud] = [(1, 512), (2, 1 << 16)].map(|(seed, n)| model.initial.draw(Key::new(seed), 0..1, n));
    for parts in [1, 2] {
        let [(fast, work), (direct, _)] = [Summation::Auto, Summation::Direct].map(|summation| {
            let (mut out, mut work) = (x.zeros_like(), Work::default());
            Forces::new(&model, 512, summation).in_cloud(&x, 0.0, &cloud, parts, &mut out, &mut work);
            (out, work)
        });
        // The last particle sees the last part of the cloud.
        let seen = cloud.count() - cloud.count() / parts..cloud.count();
        let pull =
            |j: usize| SMOOTH[0].1(x.column(1)[511] - cloud.column(1)[j], distance(&x, 511, &cloud, j));
        assert!(
            (direct.column(1)[511] - seen.clone().map(pull).sum::<f64>() / seen.count() as f64).abs() < 1e-13
        );
        assert!(work.fast_sums == parts as f64 && work.force_error < 1e-4);
        assert!(fast.column(1).iter().zip(direct.column(1)).all(|(a, b)| (a - b).abs() <= work.force_error));
    }
}

#[test]
fn rough_and_singular_kernels_fall_back_to_direct_sums() {
    for (text, kernel) in ROUGH {
        for (dimension, summation) in [(1, Summation::Auto), (2, Summation::Fast), (3, Summation::Fast)] {
            let (x, got, work) = forces(&model(dimension, "0", text), 500, summation);
            assert_eq!((work.fast_sums, work.direct_sums), (0.0, 1.0), "{text}");
            assert!(error(&x, &got, kernel) < 1e-13, "{text}");
        }
    }
}

#[test]
fn the_run_time_check_catches_a_wrong_lattice() {
    let right = model(1, "0", SMOOTH[0].0);
    forces(&right, 500, Summation::Fast);
    // A copy shares the lattices.
    let mut wrong = right.clone();
    wrong.interaction = model(1, "0", "1.00000001 * z / (1 + r^2)").interaction;
    assert_eq!(forces(&wrong, 500, Summation::Fast).2.fast_sums, 0.0);
}

#[test]
fn a_kernel_in_code_takes_a_lattice_only_on_request() {
    let mut coded = model(1, "0", "0");
    coded.interaction = in_code('z', f64::sin);
    assert_eq!(forces(&coded, 1000, Summation::Auto).2.fast_sums, 0.0);
    assert_eq!(forces(&coded, 1000, Summation::Fast).2.fast_sums, 1.0);
}

/// Features of any width, place and height, as formulas in u.
const FEATURES: [&str; 7] = [
    "exp(-u^2)",
    "u * exp(-u^2)",
    "1 / (1 + u^2)",
    "tanh(u)",
    "step(1 - abs(u))",
    "max(0, 1 - abs(u))",
    "sqrt(1 + u^2)",
];

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn auto_equals_direct_for_any_kernel(
        smooth in prop::sample::select(&["-z", "sin(z)", "z * exp(-z^2 / 4)", "exp(z^2)"][..]),
        feature in prop::sample::select(&FEATURES[..]),
        (log_width, place, log_height) in (-4.0..0.5f64, -2.0..2.0f64, -8.0..1.0f64),
    ) {
        let feature = feature.replace('u', &format!("((z - {place}) / 10^{log_width})"));
        let model = model(1, "0", &format!("{smooth} + 10^{log_height} * {feature}"));
        let [auto, direct] = [Summation::Auto, Summation::Direct].map(|summation| forces(&model, 600, summation).1);
        for (auto, direct) in auto.column(0).chunks(600).zip(direct.column(0).chunks(600)) {
            let largest = direct.iter().fold(0f64, |most, force| most.max(force.abs()));
            prop_assert!(auto.iter().zip(direct).all(|(a, b)| (a - b).abs() <= 1e-10 * largest));
        }
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn fast_equals_direct_for_any_kernel_in_the_plane(
        feature in prop::sample::select(&FEATURES[..]),
        (log_width, place, log_height) in (-3.0..0.5f64, -2.0..2.0f64, -8.0..1.0f64),
    ) {
        let feature = feature.replace('u', &format!("((z2 - {place}) / 10^{log_width})"));
        let model = model(2, "0", &format!("sin(z) + 10^{log_height} * {feature} * exp(-z1^2)"));
        let [fast, direct] = [Summation::Fast, Summation::Direct].map(|summation| forces(&model, 100, summation).1);
        let largest = (0..2).flat_map(|c| &direct.column(c)[..100]).fold(0f64, |most, force| most.max(force.abs()));
        prop_assert!(fast.column(0)[..100].iter().zip(direct.column(0)).all(|(a, b)| (a - b).abs() <= 1e-10 * largest));
    }
}

/// The sums within each replica of `x`.
fn sums_by(mut pairs: PairSum, x: &Particles, n: usize) -> Particles {
    let mut out = x.zeros_like();
    pairs.tiles(x.all(), 0, Tiling::new(n), &mut out.all_columns_mut());
    out
}

fn compiled(model: &Model, x: &Particles, n: usize) -> Particles {
    assert!(model.interaction.row_sum().is_some(), "the interpreter would do the work");
    sums_by(PairSum::new(&model.interaction), x, n)
}

fn interpreted(model: &Model, x: &Particles, n: usize) -> Particles {
    sums_by(PairSum::portable(&model.interaction), x, n)
}

/// A model whose `kernel` may read x and y too.
fn with_kernel(dimension: usize, kernel: &str) -> Model {
    let constants = Default::default();
    let names = Vocabulary::new(dimension, &constants, 2.0);
    let formulas = vec![names.parse(kernel, Subject::Pair).unwrap(); dimension];
    let mut model = model(dimension, "0", "0");
    model.interaction = names.compile(&formulas, dimension, Subject::Pair);
    model
}

/// Formulas of every operation that is compiled, with or without a parity, and long enough to run out of registers.
fn compilable() -> impl Strategy<Value = String> {
    let leaves = prop::sample::select(&["z", "z1", "r", "r^2", "0.7", "(z - 0.3)", "z", "y", "x1"][..])
        .prop_map(String::from);
    let shapes = [
        "(A + B)",
        "(A - B)",
        "(A * B)",
        "(A / (1 + B^2))",
        "(0.3 * A / (1 + B^2))",
        "(1 / (2 + abs(A)) - B)",
        "min(A, B)",
        "max(A, -B)",
        "(sqrt(1 + A^2) * B)",
        "(step(z1) * A + sign(z) * B)",
        "(A / r + B)",
        "(exp(-A^2) + tanh(B))",
        "(sin(z) * A + cos(z1) * B)",
        "(log(2 + r^2) * A + B / (1 + r^2)^0.3)",
        "(where(z1 > 0, sqrt(z1) * A, B))",
    ];
    leaves.prop_recursive(5, 40, 2, move |inner| {
        (prop::sample::select(shapes.to_vec()), inner.clone(), inner)
            .prop_map(|(shape, a, b)| shape.replace('A', &a).replace('B', &b))
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    #[cfg_attr(not(machine_has = "machine_code"), ignore = "needs AVX2 and executable memory")]
    fn compiled_sums_equal_interpreted_ones(
        kernel in compilable(),
        dimension in 1..=4usize,
        n in prop_oneof![4..40usize, 129..300usize],
        replicas in prop_oneof![1..7u64, Just(8)],
    ) {
        let model = with_kernel(dimension, &kernel);
        prop_assert!(agree(&model, n, replicas));
    }
}

/// Whether compiled and interpreted sums differ by no more than round-off.
fn agree(model: &Model, n: usize, replicas: u64) -> bool {
    let x = model.initial.draw(Key::new(2), 0..replicas, n);
    let (compiled, interpreted) = (compiled(model, &x, n), interpreted(model, &x, n));
    (0..model.dimension).all(|c| {
        let size = interpreted.column(c).iter().fold(1f64, |most, sum| most.max(sum.abs()));
        compiled.column(c).iter().zip(interpreted.column(c)).all(|(a, b)| (a - b).abs() <= 1e-11 * size)
    })
}

#[test]
#[cfg_attr(not(machine_has = "machine_code"), ignore = "needs AVX2 and executable memory")]
fn two_targets_at_a_time_get_the_sums_of_an_odd_or_an_even_kernel() {
    // A product is fused into its sums, and another function is not.
    for kernel in ["z / (1 + r^2)", "z^2 / (1 + r^2)", "tanh(z)", "abs(z)"] {
        // An even and an odd number of vectors.
        for (dimension, n) in (1..=3).flat_map(|dimension| [(dimension, 256), (dimension, 267)]) {
            assert!(agree(&model(dimension, "0", kernel), n, 1), "{kernel}, d = {dimension}, N = {n}");
        }
    }
}

#[test]
#[cfg_attr(not(machine_has = "machine_code"), ignore = "needs AVX2 and executable memory")]
fn a_batch_too_wide_for_shared_divisions_is_right_and_leaves_its_neighbours_alone() {
    let model = model(1, "0", "z^2 / (1 + z^2)");
    let near = model.initial.draw(Key::new(3), 0..8, 16);
    // In a tile of eight batches, every eighth place belongs to the same one. The square of 1 + z² overflows there.
    let mut far = near.clone();
    far.column_mut(0).iter_mut().skip(3).step_by(8).for_each(|x| *x *= 1e100);
    let [near, far] = [near, far].map(|x| compiled(&model, &x, 16));
    for (place, (near, far)) in near.column(0).iter().zip(far.column(0)).enumerate() {
        assert_eq!(*far, if place % 8 == 3 { 15.0 } else { *near });
    }
}

#[test]
#[cfg_attr(not(machine_has = "machine_code"), ignore = "needs AVX2 and executable memory")]
fn a_kernel_of_both_positions_is_right_in_a_tight_batch_far_from_the_origin() {
    let model = with_kernel(1, "y^2 / (1 + x^2)");
    let mut x = model.initial.draw(Key::new(3), 0..8, 8);
    x.column_mut(0).fill(1e100);
    assert!(compiled(&model, &x, 8).column(0).iter().all(|sum| *sum == 7.0));
}

fn assert_passes_on_what_is_not_a_number(sums: fn(&Model, &Particles, usize) -> Particles) {
    for kernel in ["min(sqrt(z), 1)", "max(1, sqrt(z))", "step(sqrt(z))", "sign(sqrt(z))"] {
        let model = model(1, "0", kernel);
        let x = model.initial.draw(Key::new(4), 0..1, 16);
        // Only the highest particle sees no negative z.
        assert_eq!(sums(&model, &x, 16).column(0).iter().filter(|sum| sum.is_nan()).count(), 15, "{kernel}");
    }
}

#[test]
#[cfg_attr(not(machine_has = "machine_code"), ignore = "needs AVX2 and executable memory")]
fn compiled_sums_pass_on_what_is_not_a_number() {
    assert_passes_on_what_is_not_a_number(compiled);
}

#[test]
fn interpreted_sums_pass_on_what_is_not_a_number() {
    assert_passes_on_what_is_not_a_number(interpreted);
}
