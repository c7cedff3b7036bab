//! The few x86-64 instructions that a row needs, as bytes.

/// The registers that hold the arguments of a row, by their numbers.
#[derive(Clone, Copy, PartialEq)]
pub enum Base {
    Target = 7,
    TargetSum = 6,
    Sources = 2,
    SourceSums = 1,
    Table = 9,
}

/// A vector register, or the vector with this index from a base.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Register(u8),
    Memory(Base, usize),
}

/// An operation on four `f64`. With `a` in a register and `b` anywhere, it writes the register `out`.
#[derive(Clone, Copy, PartialEq)]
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
    /// These two read b alone.
    Sqrt,
    Load,
    /// Writes `out` to b.
    Store,
    /// out + a b.
    AddProduct,
    /// out − a b.
    SubProduct,
}

const VECTOR_BYTES: usize = 32;

#[derive(Default)]
pub struct Assembler {
    pub bytes: Vec<u8>,
}

impl Assembler {
    /// An instruction with a three-byte VEX prefix, on 256 bits.
    pub fn vector(&mut self, op: Op, out: u8, a: u8, b: Place) {
        let (opcode, predicate) = match op {
            Op::Add => (0x58, None),
            Op::Sub => (0x5c, None),
            Op::Mul => (0x59, None),
            Op::Div => (0x5e, None),
            Op::Min => (0x5d, None),
            Op::Max => (0x5f, None),
            Op::And => (0x54, None),
            Op::Or => (0x56, None),
            Op::Xor => (0x57, None),
            Op::AtLeast => (0xc2, Some(0x1d)),
            Op::Above => (0xc2, Some(0x1e)),
            Op::Unordered => (0xc2, Some(0x03)),
            Op::Sqrt => (0x51, None),
            Op::Load => (0x10, None),
            Op::Store => (0x11, None),
            Op::AddProduct => (0xb8, None),
            Op::SubProduct => (0xbc, None),
        };
        let (map, wide) = if matches!(op, Op::AddProduct | Op::SubProduct) { (2, 0x80) } else { (1, 0) };
        let a = if matches!(op, Op::Sqrt | Op::Load | Op::Store) { 0 } else { a };
        let (mode, number) = match b {
            Place::Register(register) => (0xc0, register),
            Place::Memory(base, _) => (0x80, base as u8),
        };
        // The prefix holds the high bit of `out`, an unused index bit, the high bit of b, and all of a, each inverted.
        self.bytes.extend([
            0xc4,
            (!out & 8) << 4 | 0x40 | (!number & 8) << 2 | map,
            wide | (!a & 15) << 3 | 0b101,
        ]);
        self.bytes.extend([opcode, mode | (out & 7) << 3 | number & 7]);
        if let Place::Memory(_, index) = b {
            self.bytes.extend(((index * VECTOR_BYTES) as u32).to_le_bytes());
        }
        self.bytes.extend(predicate);
    }

    /// `while left >= vectors { body; move the sources and their sums on by that many; left -= vectors }`, with
    /// the vectors left in r8.
    pub fn repeat(&mut self, vectors: u8, body: &[u8]) {
        // The instructions take a signed byte.
        assert!((1..128).contains(&vectors));
        let compare = [0x49, 0x83, 0xf8, vectors];
        let mut inner = body.to_vec();
        for base in [Base::Sources, Base::SourceSums] {
            inner.extend([0x48, 0x81, 0xc0 | base as u8]);
            inner.extend(((usize::from(vectors) * VECTOR_BYTES) as u32).to_le_bytes());
        }
        inner.extend([0x49, 0x83, 0xe8, vectors]);
        inner.extend(compare);
        let length = inner.len() as i32 + 6;
        let [jump_if_below, jump_unless_below] = [[0x0f, 0x82], [0x0f, 0x83]];
        self.bytes.extend(compare.into_iter().chain(jump_if_below).chain(length.to_le_bytes()));
        self.bytes.extend(inner.into_iter().chain(jump_unless_below).chain((-length).to_le_bytes()));
    }

    /// `vzeroupper` and `ret`.
    pub fn finish(mut self) -> Vec<u8> {
        self.bytes.extend([0xc5, 0xf8, 0x77, 0xc3]);
        self.bytes
    }
}
