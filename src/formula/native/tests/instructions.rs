//! Every form of instruction, against the assembly that it is meant to be.

use iced_x86::{Formatter, IntelFormatter, MemorySizeOptions, NumberBase};

use super::decoded;
use crate::formula::native::{
    assembler::{Assembler, Op, Operand},
    encode::{Encoder, Gpr, Target},
};

const GPRS: [(Gpr, &str); 7] = [
    (Gpr::Rcx, "rcx"),
    (Gpr::Rdx, "rdx"),
    (Gpr::Rsi, "rsi"),
    (Gpr::Rdi, "rdi"),
    (Gpr::R8, "r8"),
    (Gpr::R9, "r9"),
    (Gpr::R10, "r10"),
];

#[derive(Clone, Copy)]
enum Form {
    Load,
    Store,
    Compute(Op),
}

impl Form {
    const ALL: [Self; 23] = [
        Self::Load,
        Self::Store,
        Self::Compute(Op::Add),
        Self::Compute(Op::Sub),
        Self::Compute(Op::Mul),
        Self::Compute(Op::Div),
        Self::Compute(Op::Min),
        Self::Compute(Op::Max),
        Self::Compute(Op::And),
        Self::Compute(Op::Or),
        Self::Compute(Op::Xor),
        Self::Compute(Op::AtLeast),
        Self::Compute(Op::Above),
        Self::Compute(Op::Unordered),
        Self::Compute(Op::Sqrt),
        Self::Compute(Op::Round),
        Self::Compute(Op::AddProduct),
        Self::Compute(Op::SubProduct),
        Self::Compute(Op::PlusProduct),
        Self::Compute(Op::MinusProduct),
        Self::Compute(Op::AddBits),
        Self::Compute(Op::ShiftLeft),
        Self::Compute(Op::ShiftRight),
    ];

    /// What it is meant to be, given the text of its operands.
    fn assembly(self, target: Target, out: &str, a: &str, b: &str) -> Vec<String> {
        let plain = |mnemonic: &str| vec![format!("{mnemonic} {out}, {a}, {b}")];
        let comparison = |mnemonic: &str| match target {
            Target::Avx2 => plain(mnemonic),
            Target::Avx512 => vec![format!("{mnemonic} k1, {a}, {b}"), format!("vpmovm2q {out}, k1")],
        };
        let op = match self {
            Self::Load => return vec![format!("vmovupd {out}, {b}")],
            Self::Store => return vec![format!("vmovupd {b}, {out}")],
            Self::Compute(op) => op,
        };
        match op {
            Op::Add => plain("vaddpd"),
            Op::Sub => plain("vsubpd"),
            Op::Mul => plain("vmulpd"),
            Op::Div => plain("vdivpd"),
            Op::Min => plain("vminpd"),
            Op::Max => plain("vmaxpd"),
            Op::And => plain("vandpd"),
            Op::Or => plain("vorpd"),
            Op::Xor => plain("vxorpd"),
            Op::AtLeast => comparison("vcmpge_oqpd"),
            Op::Above => comparison("vcmpgt_oqpd"),
            Op::Unordered => comparison("vcmpunordpd"),
            Op::Sqrt => vec![format!("vsqrtpd {out}, {b}")],
            Op::Round if target == Target::Avx2 => vec![format!("vroundpd {out}, {b}, 8")],
            Op::Round => vec![format!("vrndscalepd {out}, {b}, 8")],
            Op::AddProduct => plain("vfmadd231pd"),
            Op::SubProduct => plain("vfnmadd231pd"),
            Op::PlusProduct => plain("vfmadd213pd"),
            Op::MinusProduct => plain("vfnmadd213pd"),
            Op::AddBits => plain("vpaddq"),
            Op::ShiftLeft => plain("vpsllvq"),
            Op::ShiftRight => plain("vpsrlvq"),
        }
    }
}

/// Asserts that `bytes` are the lines `meant`, in Intel's syntax with decimal numbers.
#[track_caller]
fn assert_reads_as(bytes: &[u8], meant: &[impl AsRef<str>]) {
    let mut formatter = IntelFormatter::new();
    let options = formatter.options_mut();
    options.set_number_base(NumberBase::Decimal);
    options.set_signed_immediate_operands(true);
    options.set_space_after_operand_separator(true);
    options.set_memory_size_options(MemorySizeOptions::Always);
    options.set_show_zero_displacements(true);
    options.set_branch_leading_zeros(false);
    let instructions = decoded(bytes);
    for (instruction, meant) in instructions.iter().zip(meant) {
        let mut text = String::new();
        formatter.format(instruction, &mut text);
        assert_eq!(text, meant.as_ref());
    }
    assert_eq!(instructions.len(), meant.len());
}

/// A function under construction, beside what it is meant to be.
struct Trial {
    target: Target,
    code: Assembler,
    meant: Vec<String>,
    /// The name of a register without its number, and their count and size.
    family: &'static str,
    registers: u8,
    register_bytes: usize,
}

impl Trial {
    fn new(target: Target) -> Self {
        let (family, registers, register_bytes) = match target {
            Target::Avx2 => ("ymm", 16, 32),
            Target::Avx512 => ("zmm", 32, 64),
        };
        Self { target, code: Assembler::new(target), meant: Vec::new(), family, registers, register_bytes }
    }

    fn register(&self, number: u8) -> (Operand, String) {
        (Operand::Register(number), format!("{}{number}", self.family))
    }

    fn memory(&self, base: &str, displacement: usize) -> String {
        format!("{}word ptr [{base}+{displacement}]", self.family)
    }

    fn add(&mut self, form: Form, out: u8, a: u8, (b, text_of_b): (Operand, String)) {
        match form {
            Form::Load => self.code.load(out, b),
            Form::Store => self.code.store(b, out),
            Form::Compute(op) => self.code.compute(op, out, a, b),
        }
        let lines = form.assembly(self.target, &self.register(out).1, &self.register(a).1, &text_of_b);
        self.meant.extend(lines);
    }

    #[track_caller]
    fn check(mut self) {
        self.meant.extend(["vzeroupper".into(), "ret".into()]);
        assert_reads_as(&self.code.finish(), &self.meant);
    }
}

const TARGETS: [Target; 2] = [Target::Avx2, Target::Avx512];

#[test]
fn an_instruction_takes_any_three_registers() {
    for target in TARGETS {
        let mut trial = Trial::new(target);
        for out in 0..trial.registers {
            for a in 0..trial.registers {
                for b in 0..trial.registers {
                    trial.add(Form::Compute(Op::Sub), out, a, trial.register(b));
                }
            }
        }
        trial.check();
    }
}

#[test]
fn every_operation_takes_any_two_registers_in_any_two_places() {
    for target in TARGETS {
        let mut trial = Trial::new(target);
        for form in Form::ALL {
            for out in 0..trial.registers {
                for a in 0..trial.registers {
                    // A Latin square: b meets every `out`, and every `a`.
                    let b = (out + a) % trial.registers;
                    trial.add(form, out, a, trial.register(b));
                }
            }
        }
        trial.check();
    }
}

#[test]
fn every_operation_takes_any_register_with_memory_at_any_base() {
    for target in TARGETS {
        let mut trial = Trial::new(target);
        for form in Form::ALL {
            for (base, name) in GPRS {
                for out in 0..trial.registers {
                    // These reach each byte of the displacement, which EVEX would scale if it had only one.
                    let index = [0, 1, 2, 127, 128, 1025, (1 << 25) - 1][usize::from(out) % 7];
                    let b = (Operand::Memory(base, index), trial.memory(name, 64 * index));
                    trial.add(form, out, trial.registers - 1 - out, b);
                }
            }
        }
        trial.check();
    }
}

#[test]
fn every_operation_finds_its_column_and_looks_it_up_only_once() {
    for target in TARGETS {
        let mut trial = Trial::new(target);
        for form in Form::ALL {
            for (list, name) in GPRS {
                for column in [0, 11, 1] {
                    trial.meant.push(format!("mov r10, qword ptr [{name}+{}]", 8 * column));
                    trial.meant.push("add r10, rdx".into());
                    for vector in 0..4 {
                        let text = trial.memory("r10", vector * trial.register_bytes);
                        let b = (Operand::Column { list, column, vector }, text);
                        trial.add(form, trial.registers - 1, vector as u8, b);
                    }
                }
            }
        }
        trial.check();
    }
}

#[test]
fn scalar_instructions_take_any_registers_and_numbers() {
    let mut code = Encoder::default();
    let mut meant = Vec::new();
    for (first, first_name) in GPRS {
        for (second, second_name) in GPRS {
            code.add(first, second);
            meant.push(format!("add {first_name}, {second_name}"));
            for displacement in [0, 88, -8, i32::MAX] {
                code.mov(first, second, displacement);
                meant.push(format!("mov {first_name}, qword ptr [{second_name}{displacement:+}]"));
            }
        }
        for number in [1, 128, -64, i32::MAX] {
            code.add_number(first, number);
            meant.push(format!("add {first_name}, {number}"));
        }
        for number in [1, 127, 128, -64, i32::MAX] {
            code.sub_number(first, number);
            code.cmp_number(first, number);
            meant.extend([format!("sub {first_name}, {number}"), format!("cmp {first_name}, {number}")]);
        }
    }
    assert_reads_as(&code.bytes, &meant);
}

#[test]
fn a_loop_skips_its_body_or_returns_to_it() {
    let mut body = Assembler::new(Target::Avx2);
    body.load(3, Operand::Memory(Gpr::Rdx, 1));
    let mut code = Assembler::new(Target::Avx2);
    code.repeat(6, &[Gpr::Rdx, Gpr::Rcx], 64, body);
    let meant = [
        "cmp r9, 6",
        "jb 56",
        // This is byte 13.
        "vmovupd ymm3, ymmword ptr [rdx+64]",
        "add rdx, 384",
        "add rcx, 384",
        "sub r9, 6",
        "cmp r9, 6",
        "jae 13",
        // This is byte 56.
        "vzeroupper",
        "ret",
    ];
    let bytes = code.finish();
    assert_reads_as(&bytes, &meant);
    let instructions = decoded(&bytes);
    assert_eq!([instructions[2].ip(), instructions[8].ip()], [13, 56]);
}

#[test]
#[should_panic = "Avx2 has no register 16"]
fn a_register_that_the_target_lacks_is_not_taken_for_another() {
    Assembler::new(Target::Avx2).compute(Op::Add, 0, 16, Operand::Register(0));
}
