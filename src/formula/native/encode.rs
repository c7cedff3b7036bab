//! Single x86-64 instructions as bytes.
//!
//! Each method of [`Encoder`] is named after its mnemonic, and takes its operands in Intel's order: the destination first.
//! Displacements and jumps always take 32 bits, so the length of an instruction does not depend on its numbers.

/// The instruction set for which code is made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    /// 16 ymm registers and the VEX prefix. The code takes four lanes of each vector.
    Avx2,
    /// 32 zmm registers and the EVEX prefix. The code takes all eight lanes.
    Avx512,
}

impl Target {
    pub fn registers(self) -> usize {
        match self {
            Self::Avx2 => 16,
            Self::Avx512 => 32,
        }
    }

    pub fn lanes(self) -> usize {
        match self {
            Self::Avx2 => 4,
            Self::Avx512 => 8,
        }
    }
}

/// A general-purpose register, with its number. As a base, rsp and r12 would need one more byte, which is not written here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gpr {
    Rcx = 1,
    Rdx = 2,
    Rsi = 6,
    Rdi = 7,
    R8 = 8,
    R9 = 9,
    R10 = 10,
}

/// The one operand of an instruction that may be in memory, which the manuals call r/m.
#[derive(Clone, Copy)]
pub enum RegisterOrMemory {
    Register(u8),
    /// `[base + displacement]`.
    Memory(Gpr, i32),
}

impl RegisterOrMemory {
    /// The number of the register, or of the base.
    fn number(self) -> u8 {
        match self {
            Self::Register(number) => number,
            Self::Memory(base, _) => base as u8,
        }
    }
}

impl From<Gpr> for RegisterOrMemory {
    fn from(register: Gpr) -> Self {
        Self::Register(register as u8)
    }
}

/// The legacy prefix that the field pp stands for.
#[derive(Clone, Copy)]
enum ImpliedPrefix {
    X66 = 1,
    XF3 = 2,
}

/// The escape bytes that the field mmm stands for.
#[derive(Clone, Copy)]
enum OpcodeMap {
    X0F = 1,
    X0F38 = 2,
    X0F3A = 3,
}

/// What tells one vector instruction from another, apart from its operands.
#[derive(Clone, Copy)]
pub struct Opcode {
    prefix: ImpliedPrefix,
    map: OpcodeMap,
    byte: u8,
    /// The bit W under VEX, where only some instructions need it to mean lanes of 64 bits. Under EVEX all do.
    vex_w: u8,
}

impl Opcode {
    pub const VMOVUPD_LOAD: Self = Self::in_0f(0x10);
    pub const VMOVUPD_STORE: Self = Self::in_0f(0x11);
    pub const VSQRTPD: Self = Self::in_0f(0x51);
    pub const VANDPD: Self = Self::in_0f(0x54);
    pub const VORPD: Self = Self::in_0f(0x56);
    pub const VXORPD: Self = Self::in_0f(0x57);
    pub const VADDPD: Self = Self::in_0f(0x58);
    pub const VMULPD: Self = Self::in_0f(0x59);
    pub const VSUBPD: Self = Self::in_0f(0x5c);
    pub const VMINPD: Self = Self::in_0f(0x5d);
    pub const VDIVPD: Self = Self::in_0f(0x5e);
    pub const VMAXPD: Self = Self::in_0f(0x5f);
    pub const VCMPPD: Self = Self::in_0f(0xc2);
    pub const VPADDQ: Self = Self::in_0f(0xd4);
    pub const VPSRLVQ: Self = Self::in_0f38(0x45);
    pub const VPSLLVQ: Self = Self::in_0f38(0x47);
    pub const VFMADD213PD: Self = Self::in_0f38(0xa8);
    pub const VFNMADD213PD: Self = Self::in_0f38(0xac);
    pub const VFMADD231PD: Self = Self::in_0f38(0xb8);
    pub const VFNMADD231PD: Self = Self::in_0f38(0xbc);
    /// Under EVEX it is called `vrndscalepd`.
    pub const VROUNDPD: Self = Self { map: OpcodeMap::X0F3A, ..Self::in_0f(0x09) };
    /// It exists under EVEX only.
    pub const VPMOVM2Q: Self = Self { prefix: ImpliedPrefix::XF3, ..Self::in_0f38(0x38) };

    const fn in_0f(byte: u8) -> Self {
        Self { prefix: ImpliedPrefix::X66, map: OpcodeMap::X0F, byte, vex_w: 0 }
    }

    const fn in_0f38(byte: u8) -> Self {
        Self { prefix: ImpliedPrefix::X66, map: OpcodeMap::X0F38, byte, vex_w: 1 }
    }
}

/// A byte from its fields, the highest first. Each is a value and the number of its low bits to take.
fn packed(fields: &[(u8, u32)]) -> u8 {
    debug_assert_eq!(fields.iter().map(|(_, width)| width).sum::<u32>(), 8);
    let mut byte = 0;
    for &(value, width) in fields {
        let mask = (1 << width) - 1;
        byte = (byte << width) | (value & mask);
    }
    byte
}

fn bit(number: u8, index: u32) -> u8 {
    (number >> index) & 1
}

/// The prefix of a scalar instruction on 64 bits. It holds bit 3 of each register.
fn rex_prefix(reg: u8, rm: u8) -> u8 {
    let (w, r, x, b) = (1, bit(reg, 3), 0, bit(rm, 3));
    packed(&[(0b0100, 4), (w, 1), (r, 1), (x, 1), (b, 1)])
}

/// The three-byte prefix of an instruction on ymm registers. It holds the bits of registers inverted.
fn vex_prefix(opcode: Opcode, reg: u8, vvvv: u8, rm: u8) -> [u8; 3] {
    const LENGTH_256: u8 = 1;
    let (r, x, b) = (bit(reg, 3), 0, bit(rm, 3));
    [
        0xc4,
        packed(&[(!r, 1), (!x, 1), (!b, 1), (opcode.map as u8, 5)]),
        packed(&[(opcode.vex_w, 1), (!vvvv, 4), (LENGTH_256, 1), (opcode.prefix as u8, 2)]),
    ]
}

/// The prefix of an instruction on zmm registers, likewise. It also holds bit 4 of each.
fn evex_prefix(opcode: Opcode, reg: u8, vvvv: u8, rm: u8) -> [u8; 4] {
    const LENGTH_512: u8 = 0b10;
    let (r, x, b) = (bit(reg, 3), bit(rm, 4), bit(rm, 3));
    let (high_r, high_v) = (bit(reg, 4), bit(vvvv, 4));
    let (w, zeroing, broadcast, mask) = (1, 0, 0, 0);
    [
        0x62,
        packed(&[(!r, 1), (!x, 1), (!b, 1), (!high_r, 1), (0, 1), (opcode.map as u8, 3)]),
        packed(&[(w, 1), (!vvvv, 4), (1, 1), (opcode.prefix as u8, 2)]),
        packed(&[(zeroing, 1), (LENGTH_512, 2), (broadcast, 1), (!high_v, 1), (mask, 3)]),
    ]
}

/// A place in the code that a later jump goes back to.
#[derive(Clone, Copy)]
pub struct Label(usize);

/// A jump forwards, which waits for [`Encoder::land`].
#[must_use]
pub struct OpenJump {
    /// Where the instruction ends, which is where its distance counts from.
    end: usize,
}

/// Code under construction.
#[derive(Default)]
pub struct Encoder {
    pub bytes: Vec<u8>,
}

impl Encoder {
    /// `opcode reg, vvvv, rm`. An instruction with two operands has no `vvvv`.
    pub fn vector(
        &mut self,
        target: Target,
        opcode: Opcode,
        reg: u8,
        vvvv: Option<u8>,
        rm: RegisterOrMemory,
    ) {
        // The field must be all ones where it is not used, and it is stored inverted.
        let vvvv = vvvv.unwrap_or(0);
        let highest = reg.max(vvvv).max(rm.number());
        assert!(usize::from(highest) < target.registers(), "{target:?} has no register {highest}");
        match target {
            Target::Avx2 => self.bytes.extend(vex_prefix(opcode, reg, vvvv, rm.number())),
            Target::Avx512 => self.bytes.extend(evex_prefix(opcode, reg, vvvv, rm.number())),
        }
        self.bytes.push(opcode.byte);
        self.operands(reg, rm);
    }

    /// The last operand of the instruction just written.
    pub fn immediate(&mut self, byte: u8) {
        self.bytes.push(byte);
    }

    /// `mov to, [base + displacement]`.
    pub fn mov(&mut self, to: Gpr, base: Gpr, displacement: i32) {
        self.scalar(0x8b, to as u8, RegisterOrMemory::Memory(base, displacement));
    }

    /// `add to, term`.
    pub fn add(&mut self, to: Gpr, term: Gpr) {
        self.scalar(0x01, term as u8, to.into());
    }

    /// `add to, number`. Instructions with a number share their opcodes, and the field reg tells them apart.
    pub fn add_number(&mut self, to: Gpr, number: i32) {
        const ADD: u8 = 0;
        self.scalar(0x81, ADD, to.into());
        self.bytes.extend(number.to_le_bytes());
    }

    /// `sub from, number`.
    pub fn sub_number(&mut self, from: Gpr, number: i32) {
        const SUB: u8 = 5;
        self.scalar(0x81, SUB, from.into());
        self.bytes.extend(number.to_le_bytes());
    }

    /// `cmp register, number`.
    pub fn cmp_number(&mut self, register: Gpr, number: i32) {
        const CMP: u8 = 7;
        self.scalar(0x81, CMP, register.into());
        self.bytes.extend(number.to_le_bytes());
    }

    /// `jb`: jumps forwards if the last comparison found its register below the number.
    pub fn jb(&mut self) -> OpenJump {
        let end = self.jump(0x82);
        OpenJump { end }
    }

    /// `jae`: jumps back to `label` unless it did.
    pub fn jae(&mut self, label: Label) {
        let end = self.jump(0x83);
        self.aim(end, label);
    }

    /// The place of the next instruction.
    pub fn label(&self) -> Label {
        Label(self.bytes.len())
    }

    /// Makes `jump` go to the next instruction.
    pub fn land(&mut self, jump: OpenJump) {
        self.aim(jump.end, self.label());
    }

    pub fn vzeroupper(&mut self) {
        self.bytes.extend([0xc5, 0xf8, 0x77]);
    }

    pub fn ret(&mut self) {
        self.bytes.push(0xc3);
    }

    /// A conditional jump with room for its distance. Returns where it ends.
    fn jump(&mut self, opcode: u8) -> usize {
        self.bytes.extend([0x0f, opcode]);
        self.bytes.extend(0i32.to_le_bytes());
        self.bytes.len()
    }

    /// Fills in the distance of the jump that ends at `end`.
    fn aim(&mut self, end: usize, Label(place): Label) {
        let distance = place as i32 - end as i32;
        self.bytes[end - size_of::<i32>()..end].copy_from_slice(&distance.to_le_bytes());
    }

    /// An instruction on general-purpose registers of 64 bits.
    fn scalar(&mut self, opcode: u8, reg: u8, rm: RegisterOrMemory) {
        self.bytes.extend([rex_prefix(reg, rm.number()), opcode]);
        self.operands(reg, rm);
    }

    /// The byte ModRM, which holds the three low bits of each register, and the displacement if there is one.
    fn operands(&mut self, reg: u8, rm: RegisterOrMemory) {
        const IN_REGISTER: u8 = 0b11;
        const DISPLACED_BY_32_BITS: u8 = 0b10;
        let mod_rm = |mode: u8| packed(&[(mode, 2), (reg, 3), (rm.number(), 3)]);
        match rm {
            RegisterOrMemory::Register(_) => self.bytes.push(mod_rm(IN_REGISTER)),
            RegisterOrMemory::Memory(_, displacement) => {
                self.bytes.push(mod_rm(DISPLACED_BY_32_BITS));
                self.bytes.extend(displacement.to_le_bytes());
            }
        }
    }
}
