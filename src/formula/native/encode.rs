//! The few x86-64 instructions that the loops need, as bytes.

/// The number of a register that holds an address.
#[derive(Clone, Copy, PartialEq)]
pub struct Base(u8);

impl Base {
    /// The arguments of a row. The sixth is the count.
    pub const TARGET: Self = Self(7);
    pub const TARGET_SUM: Self = Self(6);
    pub const SOURCES: Self = Self(2);
    pub const SOURCE_SUMS: Self = Self(1);
    pub const TABLE: Self = Self(8);
    /// The first four of a map. Its inputs and outputs are lists of columns, and the offset counts the bytes done in each.
    pub const WEIGHT: Self = Self(7);
    pub const INPUTS: Self = Self(6);
    pub const OFFSET: Self = Self(2);
    pub const OUTPUTS: Self = Self(1);
    /// The place reached in the column that was used last.
    const COLUMN: Self = Self(10);
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operand {
    Register(u8),
    /// The eight lanes with this index from a base.
    Memory(Base, usize),
    /// In a list of columns, the column with the first index, and the vector with the second from the offset.
    Column(Base, usize, usize),
}

/// An operation on a vector. With `a` in a register and `b` anywhere, it writes the register `out`.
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
    /// These three read b alone.
    Sqrt,
    Round,
    Load,
    /// Writes `out` to b.
    Store,
    /// out + a b.
    AddProduct,
    /// out − a b.
    SubProduct,
    /// b + out a, and b − out a.
    PlusProduct,
    MinusProduct,
    /// On the lanes as integers.
    AddBits,
    ShiftLeft,
    ShiftRight,
}

/// The distance from one vector in memory to the next.
pub const VECTOR_BYTES: usize = 64;

/// The instructions to use.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    /// The code takes four lanes of each vector.
    Avx2,
    /// The code takes all eight.
    Avx512,
}

impl Target {
    pub fn registers(self) -> usize {
        if self == Self::Avx2 { 16 } else { 32 }
    }

    pub fn lanes(self) -> usize {
        if self == Self::Avx2 { 4 } else { 8 }
    }
}

/// What tells one vector instruction from another, apart from its operands.
#[derive(Clone, Copy)]
struct Opcode {
    /// The legacy prefix that it stands for: 1 for 0x66, 2 for 0xf3.
    prefix: u8,
    map: u8,
    byte: u8,
}

impl Op {
    /// Its opcode, and the byte that follows its operands.
    fn encoding(self) -> (Opcode, Option<u8>) {
        let (map, byte, immediate) = match self {
            Self::Add => (1, 0x58, None),
            Self::Sub => (1, 0x5c, None),
            Self::Mul => (1, 0x59, None),
            Self::Div => (1, 0x5e, None),
            Self::Min => (1, 0x5d, None),
            Self::Max => (1, 0x5f, None),
            Self::And => (1, 0x54, None),
            Self::Or => (1, 0x56, None),
            Self::Xor => (1, 0x57, None),
            Self::AtLeast => (1, 0xc2, Some(0x1d)),
            Self::Above => (1, 0xc2, Some(0x1e)),
            Self::Unordered => (1, 0xc2, Some(0x03)),
            Self::Sqrt => (1, 0x51, None),
            Self::Round => (3, 0x09, Some(0x08)),
            Self::Load => (1, 0x10, None),
            Self::Store => (1, 0x11, None),
            Self::AddProduct => (2, 0xb8, None),
            Self::SubProduct => (2, 0xbc, None),
            Self::PlusProduct => (2, 0xa8, None),
            Self::MinusProduct => (2, 0xac, None),
            Self::AddBits => (1, 0xd4, None),
            Self::ShiftLeft => (2, 0x47, None),
            Self::ShiftRight => (2, 0x45, None),
        };
        (Opcode { prefix: 1, map, byte }, immediate)
    }
}

pub struct Assembler {
    target: Target,
    /// The list and the index of the column that [`Base::COLUMN`] points into.
    column: Option<(Base, usize)>,
    pub bytes: Vec<u8>,
}

impl Assembler {
    pub fn new(target: Target) -> Self {
        Self { target, column: None, bytes: Vec::new() }
    }

    pub fn vector(&mut self, op: Op, out: u8, a: u8, b: Operand) {
        let (opcode, immediate) = op.encoding();
        let a = if matches!(op, Op::Sqrt | Op::Round | Op::Load | Op::Store) { 0 } else { a };
        if self.target == Target::Avx512 && matches!(op, Op::AtLeast | Op::Above | Op::Unordered) {
            // A comparison writes a mask register, which `vpmovm2q` spreads over the lanes.
            const MASK: u8 = 1;
            self.instruction(opcode, MASK, a, b);
            self.bytes.extend(immediate);
            self.instruction(Opcode { prefix: 2, map: 2, byte: 0x38 }, out, 0, Operand::Register(MASK));
        } else {
            self.instruction(opcode, out, a, b);
            self.bytes.extend(immediate);
        }
    }

    /// With a three-byte VEX prefix on 256 bits, or an EVEX prefix on 512. Both hold the bits of the registers inverted.
    fn instruction(&mut self, Opcode { prefix, map, byte }: Opcode, out: u8, a: u8, b: Operand) {
        let (number, offset) = match b {
            Operand::Register(register) => (register, None),
            Operand::Memory(base, index) => (base.0, Some(index * VECTOR_BYTES)),
            Operand::Column(list, column, vector) => {
                self.point_into(list, column);
                (Base::COLUMN.0, Some(vector * self.target.lanes() * size_of::<f64>()))
            }
        };
        let mode = if offset.is_some() { 0x80 } else { 0xc0 };
        let high_bits = (!out & 8) << 4 | (!number & 16) << 2 | (!number & 8) << 2;
        let second = (!a & 15) << 3 | 0b100 | prefix;
        match self.target {
            Target::Avx2 => self.bytes.extend([0xc4, high_bits | map, u8::from(map == 2) << 7 | second]),
            Target::Avx512 => {
                self.bytes.extend([0x62, high_bits | !out & 16 | map, 0x80 | second, 0x40 | (!a & 16) >> 1])
            }
        }
        self.bytes.extend([byte, mode | (out & 7) << 3 | number & 7]);
        self.bytes.extend(offset.into_iter().flat_map(|offset| (offset as u32).to_le_bytes()));
    }

    /// `mov r10, [list + 8 column]` and `add r10, offset`, unless that is what r10 holds.
    fn point_into(&mut self, list: Base, column: usize) {
        if self.column.replace((list, column)) != Some((list, column)) {
            self.bytes.extend([0x4c, 0x8b, 0x90 | list.0]);
            self.bytes.extend((8 * column as u32).to_le_bytes());
            self.bytes.extend([0x49, 0x01, 0xc2 | Base::OFFSET.0 << 3]);
        }
    }

    /// `while left >= taken { body; move each of `moving` on by `bytes` for each one taken; left -= taken }`, with the
    /// count that is left in r9.
    pub fn repeat(&mut self, taken: usize, moving: &[Base], bytes: usize, body: &[u8]) {
        // The instructions take a signed byte.
        assert!((1..128).contains(&taken));
        let compare = [0x49, 0x83, 0xf9, taken as u8];
        let mut inner = body.to_vec();
        for base in moving {
            inner.extend([0x48, 0x81, 0xc0 | base.0]);
            inner.extend(((taken * bytes) as u32).to_le_bytes());
        }
        inner.extend([0x49, 0x83, 0xe9, taken as u8]);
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
