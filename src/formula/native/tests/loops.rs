//! Whole compiled functions: what they consist of, and what they compute.

use std::collections::HashSet;

use iced_x86::{CpuidFeature, FlowControl, Instruction, Mnemonic, OpKind, Register};

use super::{decoded, emulator::Emulator};
use crate::formula::{
    Binding, Expr, Program, Substitution,
    native::{
        Lanes, WIDTH,
        code::{MapCode, RowCode},
        encode::Target,
    },
};

/// Between them they use every operation, have a parity or none, and share divisions or not.
const UNLIMITED: [&str; 7] = [
    "z / (1 + r^2)",
    "exp(-r^2) - z * z1 * 0.3",
    "tanh(z)",
    "max(z, -1) * step(2 - r) / (1 + abs(z1 - 0.3)) + sign(z) / sqrt(2 + r^2)",
    "min(z, 0.5) + where(z1 > 0, sqrt(z1), z)",
    "z - z * z1 - r^2 * z1",
    // So many values are live at once that even 32 registers run out.
    "(tanh(z + 1) * exp(z1 / 2) + tanh(z - 1) * exp(z / 3)) / (2 + z^2) + tanh(z + 1) * exp(z / 3) - tanh(z - 1) * exp(z1 / 2)",
];
/// These take a limited range of arguments.
const LIMITED: [&str; 2] = ["sin(z) + cos(z1)", "z * log(2 + r^2) / (1 + r^2)^0.3"];

/// A function from d numbers to d numbers.
struct Example {
    name: String,
    dimension: usize,
    program: Program,
    formula: Expr,
    /// Whether its argument is first taken to its nearest image, for a period of 1.
    is_periodic: bool,
}

impl Example {
    fn new(text: &str, dimension: usize, is_periodic: bool) -> Self {
        let formula = Expr::parse(text, &["z", "z1", "r"]).unwrap();
        let bind = |name: &str, component: usize| match name {
            "z" => Binding::Coordinate(component),
            "z1" => Binding::Coordinate(0),
            _ => Binding::Norm(dimension),
        };
        let mut program = Program::compile(&vec![formula.clone(); dimension], dimension, &bind);
        if is_periodic {
            program = program
                .substituted(dimension, (0..dimension).map(|c| Substitution::Nearest(c, 1.0)).collect());
        }
        Self { name: format!("{text} in d = {dimension}"), dimension, program, formula, is_periodic }
    }

    /// One component at `z`, in scalar arithmetic.
    fn value(&self, z: &[f64], component: usize) -> f64 {
        let z: Vec<f64> = z.iter().map(|&z| if self.is_periodic { z - z.round() } else { z }).collect();
        self.formula.value(&|name| match name {
            "z" => z[component],
            "z1" => z[0],
            _ => z.iter().map(|z| z * z).sum::<f64>().sqrt(),
        })
    }

    fn row(&self, target: Target) -> RowCode {
        RowCode::new(self.program.formulas.as_ref().unwrap(), self.program.parity(), target)
            .expect(&self.name)
    }

    fn map(&self, target: Target) -> MapCode {
        MapCode::new(self.program.formulas.as_ref().unwrap(), target).expect(&self.name)
    }
}

fn examples(texts: &[&str], dimensions: &[usize]) -> Vec<Example> {
    let mut examples = vec![Example::new("z / (1 + r^2)", 2, true)];
    for text in texts {
        examples.extend(dimensions.iter().map(|&dimension| Example::new(text, dimension, false)));
    }
    examples
}

fn row_examples() -> Vec<Example> {
    examples(&[&UNLIMITED[..], &LIMITED].concat(), &[1, 2, 3, 4, 5, 17])
}

fn map_examples() -> Vec<Example> {
    examples(&[&UNLIMITED[..], &LIMITED].concat(), &[1, 2, 3, 17])
}

/// Every function of every example, each decoded by itself.
fn all_functions(target: Target) -> Vec<Vec<Instruction>> {
    let mut functions = Vec::new();
    for example in row_examples() {
        let code = example.row(target);
        match code.for_two {
            Some(entry) => functions.extend([decoded(&code.bytes[..entry]), decoded(&code.bytes[entry..])]),
            None => functions.push(decoded(&code.bytes)),
        }
    }
    for example in map_examples() {
        let code = example.map(target);
        functions.extend([decoded(&code.bytes[..code.adding]), decoded(&code.bytes[code.adding..])]);
    }
    functions
}

/// Asserts that control stays within the function until its last instruction, which returns.
fn assert_is_closed(function: &[Instruction]) {
    let [body @ .., last_but_one, last] = function else { panic!("the function is empty") };
    assert_eq!([last_but_one.mnemonic(), last.mnemonic()], [Mnemonic::Vzeroupper, Mnemonic::Ret]);
    let starts: HashSet<u64> = function.iter().map(Instruction::ip).collect();
    let mut jumps = 0;
    for instruction in body.iter().filter(|instruction| instruction.flow_control() != FlowControl::Next) {
        assert_eq!(instruction.flow_control(), FlowControl::ConditionalBranch);
        assert!(starts.contains(&instruction.near_branch_target()), "{instruction} lands on no instruction");
        jumps += 1;
    }
    assert!(jumps >= 4, "a function has two loops or more");
}

/// Asserts that the functions of `target` are closed, need just `features` beyond plain x86-64, and write just the vector
/// registers `first..=last` and those general-purpose ones that a caller does not expect to be kept.
fn assert_well_formed(
    target: Target,
    features: &[CpuidFeature],
    [first, last]: [Register; 2],
    others: &[Register],
) {
    let functions = all_functions(target);
    functions.iter().for_each(|function| assert_is_closed(function));
    let instructions = functions.concat();

    let is_plain = |feature: &CpuidFeature| {
        matches!(feature, CpuidFeature::INTEL8086 | CpuidFeature::INTEL386 | CpuidFeature::X64)
    };
    let needed = instructions.iter().flat_map(|instruction| instruction.cpuid_features()).copied();
    let needed: HashSet<CpuidFeature> = needed.filter(|feature| !is_plain(feature)).collect();
    assert_eq!(needed, features.iter().copied().collect());

    let mut allowed: HashSet<Register> =
        Register::values().filter(|own| (first..=last).contains(own)).collect();
    allowed.extend([Register::RCX, Register::RDX, Register::R9, Register::R10]);
    allowed.extend(others);
    let to_registers =
        instructions.iter().filter(|own| own.op_count() > 0 && own.op0_kind() == OpKind::Register);
    assert_eq!(to_registers.map(Instruction::op0_register).collect::<HashSet<_>>(), allowed);

    // The examples must reach every kind of instruction, and spill to the table.
    let mnemonics: HashSet<Mnemonic> = instructions.iter().map(Instruction::mnemonic).collect();
    let (scalar, vector) = (7, if target == Target::Avx2 { 21 } else { 22 });
    assert_eq!(mnemonics.len(), scalar + vector, "{mnemonics:?}");
    assert!(
        instructions.iter().any(|own| own.op0_kind() == OpKind::Memory && own.memory_base() == Register::R8)
    );
}

#[test]
fn avx2_code_is_well_formed_and_needs_only_avx2_and_fma() {
    let features = [CpuidFeature::AVX, CpuidFeature::AVX2, CpuidFeature::FMA];
    assert_well_formed(Target::Avx2, &features, [Register::YMM0, Register::YMM15], &[]);
}

#[test]
fn avx512_code_is_well_formed_and_needs_only_its_foundation_and_dq() {
    // `vzeroupper` belongs to AVX.
    let features = [CpuidFeature::AVX, CpuidFeature::AVX512F, CpuidFeature::AVX512DQ];
    assert_well_formed(Target::Avx512, &features, [Register::ZMM0, Register::ZMM31], &[Register::K1]);
}

/// Numbers between −2 and 2 in no pattern.
fn irregular(count: usize, seed: usize) -> Vec<f64> {
    (0..count).map(|k| 2.0 * ((1000 * seed + k * k) as f64).sin()).collect()
}

fn bits(numbers: &[f64]) -> Vec<u64> {
    numbers.iter().map(|number| number.to_bits()).collect()
}

#[track_caller]
fn assert_agree(got: &[f64], expected: &[f64], name: &str) {
    assert_eq!(got.len(), expected.len());
    for (got, expected) in got.iter().zip(expected) {
        assert!((got - expected).abs() <= 1e-12 * (1.0 + expected.abs()), "{name}: {got} is not {expected}");
    }
}

fn allocate_table(emulator: &mut Emulator, table: &[f64]) -> u64 {
    emulator.allocate(table.iter().flat_map(|entry| [entry.to_bits(); WIDTH]))
}

/// The arguments of a row, as whole vectors.
struct RowArguments {
    targets: Vec<f64>,
    sources: Vec<f64>,
    /// The sums on the targets, and then those on the sources.
    sums: Vec<f64>,
}

impl RowArguments {
    /// Eleven sources pass through each loop of a function.
    const SOURCES: usize = 11;

    fn new(example: &Example, targets: usize, sources: usize) -> Self {
        let point = example.dimension * WIDTH;
        Self {
            targets: irregular(targets * point, 1),
            sources: irregular(sources * point, 2),
            sums: irregular((targets + sources) * point, 3),
        }
    }

    /// The sums after a call, in scalar arithmetic.
    fn expected(&self, example: &Example) -> Vec<f64> {
        let point = example.dimension * WIDTH;
        let mut sums = self.sums.clone();
        let (on_targets, on_sources) = sums.split_at_mut(self.targets.len());
        for (x, on_x) in self.targets.chunks(point).zip(on_targets.chunks_mut(point)) {
            for (y, on_y) in self.sources.chunks(point).zip(on_sources.chunks_mut(point)) {
                for lane in 0..WIDTH {
                    let z: Vec<f64> = (lane..point).step_by(WIDTH).map(|k| x[k] - y[k]).collect();
                    let opposite: Vec<f64> = z.iter().map(|z| -z).collect();
                    for c in 0..example.dimension {
                        on_x[c * WIDTH + lane] += example.value(&z, c);
                        on_y[c * WIDTH + lane] += example.value(&opposite, c);
                    }
                }
            }
        }
        sums
    }

    /// The same from the code of `target`.
    fn emulated(&self, example: &Example, target: Target) -> Vec<f64> {
        let code = example.row(target);
        let is_for_one = self.targets.len() == example.dimension * WIDTH;
        let entry = if is_for_one { 0 } else { code.for_two.unwrap() };
        let (on_targets, on_sources) = self.sums.split_at(self.targets.len());
        let mut emulator = Emulator::default();
        let arrays = [&self.targets[..], on_targets, &self.sources, on_sources];
        let addresses = arrays.map(|numbers| emulator.allocate_numbers(numbers));
        let table = allocate_table(&mut emulator, &code.table);
        for first_lane in (0..WIDTH as u64).step_by(target.lanes()) {
            let [x, on_x, y, on_y] = addresses.map(|address| address + 8 * first_lane);
            emulator.call(&code.bytes, entry, [x, on_x, y, on_y, table, (self.sources.len() / WIDTH) as u64]);
        }
        [emulator.numbers(addresses[1]), emulator.numbers(addresses[3])].concat()
    }
}

/// The numbers of targets for which an example has a function.
fn targets_at_once(example: &Example) -> std::ops::RangeInclusive<usize> {
    1..=1 + usize::from(example.row(Target::Avx2).for_two.is_some())
}

#[test]
fn emulated_rows_give_the_scalar_sums_and_the_same_bits_on_both_targets() {
    let mut for_two = 0;
    for example in row_examples() {
        for targets in targets_at_once(&example) {
            for_two += targets - 1;
            for sources in [0, RowArguments::SOURCES] {
                let arguments = RowArguments::new(&example, targets, sources);
                let from_avx2 = arguments.emulated(&example, Target::Avx2);
                let from_avx512 = arguments.emulated(&example, Target::Avx512);
                assert_agree(&from_avx512, &arguments.expected(&example), &example.name);
                assert!(bits(&from_avx2) == bits(&from_avx512), "{}", example.name);
            }
        }
    }
    assert!(for_two >= 6);
}

/// Five vectors pass through each loop of a map, on either target.
const POINTS: usize = 5 * WIDTH;

fn columns(example: &Example, seed: usize) -> Vec<Vec<f64>> {
    (0..example.dimension).map(|c| irregular(POINTS, seed + c)).collect()
}

/// The columns `before`, one after another, once the code of `target` has written or added to them.
fn emulated_map(
    example: &Example,
    target: Target,
    inputs: &[Vec<f64>],
    weight: Option<f64>,
    before: &[Vec<f64>],
) -> Vec<f64> {
    let code = example.map(target);
    let mut emulator = Emulator::default();
    let inputs: Vec<u64> = code.inputs.iter().map(|&c| emulator.allocate_numbers(&inputs[c])).collect();
    let outputs: Vec<u64> = before.iter().map(|column| emulator.allocate_numbers(column)).collect();
    let arguments = [
        emulator.allocate_numbers(&[weight.unwrap_or(f64::NAN); WIDTH]),
        emulator.allocate(inputs),
        0,
        emulator.allocate(outputs.clone()),
        allocate_table(&mut emulator, &code.table),
        POINTS as u64,
    ];
    emulator.call(&code.bytes, if weight.is_some() { code.adding } else { 0 }, arguments);
    outputs.iter().flat_map(|&address| emulator.numbers(address)).collect()
}

#[test]
fn emulated_maps_give_the_scalar_values_and_the_same_bits_on_both_targets() {
    for example in map_examples() {
        let (inputs, before) = (columns(&example, 1), columns(&example, 9));
        for weight in [None, Some(0.75)] {
            let mut expected = Vec::new();
            for (c, before) in before.iter().enumerate() {
                for (i, before) in before.iter().enumerate() {
                    let point: Vec<f64> = inputs.iter().map(|column| column[i]).collect();
                    expected.push(example.value(&point, c) + weight.unwrap_or(0.0) * before);
                }
            }
            let from_avx2 = emulated_map(&example, Target::Avx2, &inputs, weight, &before);
            let from_avx512 = emulated_map(&example, Target::Avx512, &inputs, weight, &before);
            assert_agree(&from_avx512, &expected, &example.name);
            assert!(bits(&from_avx2) == bits(&from_avx512), "{}", example.name);
        }
    }
}

/// This holds the emulator to a real processor. Whichever target that runs, the one emulated is AVX-512.
#[test]
#[cfg_attr(not(machine_has = "machine_code"), ignore = "needs AVX2 and executable memory")]
fn the_processor_gives_the_bits_of_the_emulator() {
    let vectors = |numbers: &[f64]| numbers.as_chunks().0.iter().copied().map(Lanes).collect::<Vec<_>>();
    for example in row_examples() {
        let mut row = example.program.row_sum().unwrap().clone();
        for targets in targets_at_once(&example) {
            let arguments = RowArguments::new(&example, targets, RowArguments::SOURCES);
            let mut sums = vectors(&arguments.sums);
            let (on_targets, on_sources) = sums.split_at_mut(targets * example.dimension);
            row.add_each(&vectors(&arguments.targets), on_targets, &vectors(&arguments.sources), on_sources);
            let got: Vec<f64> = sums.iter().flat_map(|lanes| lanes.0).collect();
            assert!(bits(&got) == bits(&arguments.emulated(&example, Target::Avx512)), "{}", example.name);
        }
    }
    for example in map_examples() {
        let (inputs, before) = (columns(&example, 1), columns(&example, 9));
        let mut got = before.clone();
        let mut out: Vec<&mut [f64]> = got.iter_mut().map(Vec::as_mut_slice).collect();
        example.program.map().unwrap().clone().run(POINTS, &|c| &inputs[c], Some(0.75), &mut out);
        let emulated = emulated_map(&example, Target::Avx512, &inputs, Some(0.75), &before);
        assert!(bits(&got.concat()) == bits(&emulated), "{}", example.name);
    }
}
