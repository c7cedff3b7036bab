//! Operations on vectors, and loops around them, as the instructions of either target.

use super::encode::{Encoder, Gpr, Opcode, RegisterOrMemory, Target};

/// What each general-purpose register holds. The arguments arrive in rdi, rsi, rdx, rcx, r8 and r9, and the caller expects
/// none of these, nor r10, to be kept.
pub mod base {
    use super::Gpr;

    // The first four arguments of a row.
    pub const TARGET: Gpr = Gpr::Rdi;
    pub const TARGET_SUM: Gpr = Gpr::Rsi;
    pub const SOURCES: Gpr = Gpr::Rdx;
    pub const SOURCE_SUMS: Gpr = Gpr::Rcx;

    // Those of a map. Its inputs and outputs are lists of columns, and the offset counts the bytes done in each.
    pub const WEIGHT: Gpr = Gpr::Rdi;
    pub const INPUTS: Gpr = Gpr::Rsi;
    pub const OFFSET: Gpr = Gpr::Rdx;
    pub const OUTPUTS: Gpr = Gpr::Rcx;

    // The last two of both: the constants and spilled values, and how much is left to do.
    pub const TABLE: Gpr = Gpr::R8;
    pub(super) const COUNT: Gpr = Gpr::R9;

    /// The place reached in the column that was used last.
    pub(super) const COLUMN: Gpr = Gpr::R10;
}

/// The distance from one vector in memory to the next.
pub const VECTOR_BYTES: usize = 64;

/// Where a vector is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Register(u8),
    /// The eight lanes with this index from a base.
    Memory(Gpr, usize),
    /// In a list of columns, one register's worth of lanes. `vector` counts those from the offset.
    Column {
        list: Gpr,
        column: usize,
        vector: usize,
    },
}

/// An operation on vectors. With `a` in a register and `b` anywhere, it writes the register `out`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Add,
    Sub,
    Mul,
    Div,
    /// Both give b where either is NaN.
    Min,
    Max,
    And,
    Or,
    Xor,
    /// All bits are set where the comparison holds.
    AtLeast,
    Above,
    Unordered,
    /// Both read b alone.
    Sqrt,
    Round,
    /// out + a b, and out − a b.
    AddProduct,
    SubProduct,
    /// b + out a, and b − out a.
    PlusProduct,
    MinusProduct,
    /// On the lanes as integers.
    AddBits,
    ShiftLeft,
    ShiftRight,
}

/// The predicates of `vcmppd`, which raise no exception for a NaN. The first two fail there, and the third holds only there.
const GE_OQ: u8 = 0x1d;
const GT_OQ: u8 = 0x1e;
const UNORD_Q: u8 = 0x03;

/// The mode of `vroundpd`: to the nearest whole number, ties to even, and with no exception.
const TO_NEAREST: u8 = 0x08;

/// The mask register that takes the result of a comparison under AVX-512.
const K1: u8 = 1;

fn displacement(bytes: usize) -> i32 {
    bytes.try_into().expect("no formula reaches 2 GiB from a base")
}

pub struct Assembler {
    target: Target,
    /// The list and the index of the column that [`base::COLUMN`] points into.
    column: Option<(Gpr, usize)>,
    code: Encoder,
}

impl Assembler {
    pub fn new(target: Target) -> Self {
        Self { target, column: None, code: Encoder::default() }
    }

    pub fn load(&mut self, register: u8, from: Operand) {
        self.instruction(Opcode::VMOVUPD_LOAD, register, None, from);
    }

    pub fn store(&mut self, to: Operand, register: u8) {
        self.instruction(Opcode::VMOVUPD_STORE, register, None, to);
    }

    pub fn compute(&mut self, op: Op, out: u8, a: u8, b: Operand) {
        let opcode = match op {
            Op::Add => Opcode::VADDPD,
            Op::Sub => Opcode::VSUBPD,
            Op::Mul => Opcode::VMULPD,
            Op::Div => Opcode::VDIVPD,
            Op::Min => Opcode::VMINPD,
            Op::Max => Opcode::VMAXPD,
            Op::And => Opcode::VANDPD,
            Op::Or => Opcode::VORPD,
            Op::Xor => Opcode::VXORPD,
            Op::AddProduct => Opcode::VFMADD231PD,
            Op::SubProduct => Opcode::VFNMADD231PD,
            Op::PlusProduct => Opcode::VFMADD213PD,
            Op::MinusProduct => Opcode::VFNMADD213PD,
            Op::AddBits => Opcode::VPADDQ,
            Op::ShiftLeft => Opcode::VPSLLVQ,
            Op::ShiftRight => Opcode::VPSRLVQ,
            Op::AtLeast => return self.compare(GE_OQ, out, a, b),
            Op::Above => return self.compare(GT_OQ, out, a, b),
            Op::Unordered => return self.compare(UNORD_Q, out, a, b),
            Op::Sqrt => return self.instruction(Opcode::VSQRTPD, out, None, b),
            Op::Round => {
                self.instruction(Opcode::VROUNDPD, out, None, b);
                return self.code.immediate(TO_NEAREST);
            }
        };
        self.instruction(opcode, out, Some(a), b);
    }

    fn compare(&mut self, predicate: u8, out: u8, a: u8, b: Operand) {
        match self.target {
            Target::Avx2 => {
                self.instruction(Opcode::VCMPPD, out, Some(a), b);
                self.code.immediate(predicate);
            }
            // Here a comparison gives one bit for each lane, which is then spread over the lane.
            Target::Avx512 => {
                self.instruction(Opcode::VCMPPD, K1, Some(a), b);
                self.code.immediate(predicate);
                self.instruction(Opcode::VPMOVM2Q, out, None, Operand::Register(K1));
            }
        }
    }

    fn instruction(&mut self, opcode: Opcode, out: u8, a: Option<u8>, b: Operand) {
        let b = match b {
            Operand::Register(register) => RegisterOrMemory::Register(register),
            Operand::Memory(base, index) => {
                RegisterOrMemory::Memory(base, displacement(index * VECTOR_BYTES))
            }
            Operand::Column { list, column, vector } => {
                self.point_into(list, column);
                let register_bytes = self.target.lanes() * size_of::<f64>();
                RegisterOrMemory::Memory(base::COLUMN, displacement(vector * register_bytes))
            }
        };
        self.code.vector(self.target, opcode, out, a, b);
    }

    /// Makes [`base::COLUMN`] point to the offset within a column, unless it does so already.
    fn point_into(&mut self, list: Gpr, column: usize) {
        if self.column != Some((list, column)) {
            self.column = Some((list, column));
            self.code.mov(base::COLUMN, list, displacement(column * size_of::<u64>()));
            self.code.add(base::COLUMN, base::OFFSET);
        }
    }

    /// Runs `body`, which takes `taken` items of `item_bytes` each, while the count has that many left. After each pass
    /// the registers `moving` move past those items.
    pub fn repeat(&mut self, taken: usize, moving: &[Gpr], item_bytes: usize, body: Self) {
        let stride = displacement(taken * item_bytes);
        let taken = displacement(taken);
        assert!(taken > 0, "the loop would never end");
        let code = &mut self.code;

        code.cmp_number(base::COUNT, taken);
        let past_the_loop = code.jb();
        let top = code.label();
        code.bytes.extend(body.code.bytes);
        for &register in moving {
            code.add_number(register, stride);
        }
        code.sub_number(base::COUNT, taken);
        code.cmp_number(base::COUNT, taken);
        code.jae(top);
        code.land(past_the_loop);

        // The body may have pointed it elsewhere.
        self.column = None;
    }

    /// Ends the function. Code without VEX prefixes is slow while the upper halves of the registers are in use.
    pub fn finish(mut self) -> Vec<u8> {
        self.code.vzeroupper();
        self.code.ret();
        self.code.bytes
    }
}
