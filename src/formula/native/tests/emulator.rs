//! Runs decoded instructions one lane at a time, so that the code of either target can be tried on any processor.
//!
//! It panics where a processor would carry on: at an address outside the arguments, and at a register that was never written.

use std::collections::HashMap;

use iced_x86::{Instruction, Mnemonic, OpKind, Register};

use super::decoded;

/// Arrays of words lie so many bytes apart.
const SPACING: u64 = 1 << 32;
/// More instructions than this are a loop without end.
const MOST_INSTRUCTIONS: usize = 1_000_000;

#[derive(Default)]
pub struct Emulator {
    arrays: Vec<Vec<u64>>,
    /// The lanes of each register that has been written. A general-purpose register has one, and a mask one for each bit.
    registers: HashMap<Register, Vec<u64>>,
}

impl Emulator {
    /// Puts an array in memory, and returns its address.
    pub fn allocate(&mut self, words: impl IntoIterator<Item = u64>) -> u64 {
        self.arrays.push(words.into_iter().collect());
        self.arrays.len() as u64 * SPACING
    }

    pub fn allocate_numbers(&mut self, numbers: &[f64]) -> u64 {
        self.allocate(numbers.iter().map(|number| number.to_bits()))
    }

    /// The array that begins at `address`.
    pub fn numbers(&self, address: u64) -> Vec<f64> {
        self.arrays[(address / SPACING - 1) as usize].iter().copied().map(f64::from_bits).collect()
    }

    /// Calls the function at `entry` by the System V convention.
    pub fn call(&mut self, bytes: &[u8], entry: usize, arguments: [u64; 6]) {
        let passed_in =
            [Register::RDI, Register::RSI, Register::RDX, Register::RCX, Register::R8, Register::R9];
        self.registers = passed_in.into_iter().zip(arguments.map(|argument| vec![argument])).collect();
        let code = decoded(bytes);
        let mut address = entry as u64;
        let mut is_below = None;
        for _ in 0..MOST_INSTRUCTIONS {
            let index =
                code.binary_search_by_key(&address, Instruction::ip).expect("an instruction starts there");
            let instruction = &code[index];
            address = instruction.next_ip();
            match instruction.mnemonic() {
                Mnemonic::Ret => return,
                Mnemonic::Vzeroupper => {}
                Mnemonic::Cmp => is_below = Some(self.read(instruction, 0)[0] < self.read(instruction, 1)[0]),
                Mnemonic::Jb | Mnemonic::Jae => {
                    let jumps_if_below = instruction.mnemonic() == Mnemonic::Jb;
                    if is_below.take().expect("a comparison sets the flags") == jumps_if_below {
                        address = instruction.near_branch_target();
                    }
                }
                mnemonic => {
                    if matches!(mnemonic, Mnemonic::Add | Mnemonic::Sub) {
                        is_below = None;
                    }
                    let lanes = self.result(instruction);
                    self.write(instruction, lanes);
                }
            }
        }
        panic!("the function does not return");
    }

    /// What an instruction writes to its first operand.
    fn result(&mut self, instruction: &Instruction) -> Vec<u64> {
        match instruction.mnemonic() {
            Mnemonic::Mov | Mnemonic::Vmovupd | Mnemonic::Vpmovm2q => self.read(instruction, 1),
            Mnemonic::Add => self.on_bits(instruction, [0, 1], |[a, b]| a.wrapping_add(b)),
            Mnemonic::Sub => self.on_bits(instruction, [0, 1], |[a, b]| a.wrapping_sub(b)),
            Mnemonic::Vandpd => self.on_bits(instruction, [1, 2], |[a, b]| a & b),
            Mnemonic::Vorpd => self.on_bits(instruction, [1, 2], |[a, b]| a | b),
            Mnemonic::Vxorpd => self.on_bits(instruction, [1, 2], |[a, b]| a ^ b),
            Mnemonic::Vpaddq => self.on_bits(instruction, [1, 2], |[a, b]| a.wrapping_add(b)),
            Mnemonic::Vpsllvq => {
                self.on_bits(instruction, [1, 2], |[a, by]| if by < 64 { a << by } else { 0 })
            }
            Mnemonic::Vpsrlvq => {
                self.on_bits(instruction, [1, 2], |[a, by]| if by < 64 { a >> by } else { 0 })
            }
            Mnemonic::Vaddpd => self.on_numbers(instruction, [1, 2], |[a, b]| a + b),
            Mnemonic::Vsubpd => self.on_numbers(instruction, [1, 2], |[a, b]| a - b),
            Mnemonic::Vmulpd => self.on_numbers(instruction, [1, 2], |[a, b]| a * b),
            Mnemonic::Vdivpd => self.on_numbers(instruction, [1, 2], |[a, b]| a / b),
            Mnemonic::Vminpd => self.on_numbers(instruction, [1, 2], |[a, b]| if a < b { a } else { b }),
            Mnemonic::Vmaxpd => self.on_numbers(instruction, [1, 2], |[a, b]| if a > b { a } else { b }),
            Mnemonic::Vsqrtpd => self.on_numbers(instruction, [1], |[a]| a.sqrt()),
            // The digits of these names are the operands that are the two factors and the term, counted from 1.
            Mnemonic::Vfmadd213pd => self.on_numbers(instruction, [1, 0, 2], |[a, b, c]| libm::fma(a, b, c)),
            Mnemonic::Vfmadd231pd => self.on_numbers(instruction, [1, 2, 0], |[a, b, c]| libm::fma(a, b, c)),
            Mnemonic::Vfnmadd213pd => {
                self.on_numbers(instruction, [1, 0, 2], |[a, b, c]| libm::fma(-a, b, c))
            }
            Mnemonic::Vfnmadd231pd => {
                self.on_numbers(instruction, [1, 2, 0], |[a, b, c]| libm::fma(-a, b, c))
            }
            Mnemonic::Vroundpd | Mnemonic::Vrndscalepd => {
                assert_eq!(instruction.immediate8() & !8, 0, "it rounds to the nearest whole number");
                self.on_numbers(instruction, [1], |[a]| a.round_ties_even())
            }
            Mnemonic::Vcmppd => {
                let holds: fn(f64, f64) -> bool = match instruction.immediate8() {
                    3 => |a, b| a.is_nan() || b.is_nan(),
                    29 => |a, b| a >= b,
                    30 => |a, b| a > b,
                    other => panic!("the predicate {other} is not emulated"),
                };
                let lane =
                    |[a, b]: [u64; 2]| if holds(f64::from_bits(a), f64::from_bits(b)) { u64::MAX } else { 0 };
                self.on_bits(instruction, [1, 2], lane)
            }
            other => panic!("{other:?} is not emulated"),
        }
    }

    fn on_bits<const N: usize>(
        &mut self,
        instruction: &Instruction,
        operands: [u32; N],
        function: impl Fn([u64; N]) -> u64,
    ) -> Vec<u64> {
        let operands = operands.map(|operand| self.read(instruction, operand));
        (0..operands[0].len()).map(|lane| function(operands.each_ref().map(|lanes| lanes[lane]))).collect()
    }

    fn on_numbers<const N: usize>(
        &mut self,
        instruction: &Instruction,
        operands: [u32; N],
        function: impl Fn([f64; N]) -> f64,
    ) -> Vec<u64> {
        self.on_bits(instruction, operands, |bits| function(bits.map(f64::from_bits)).to_bits())
    }

    fn register(&self, register: Register) -> &[u64] {
        self.registers.get(&register).unwrap_or_else(|| panic!("{register:?} is read before it is written"))
    }

    fn memory(&mut self, instruction: &Instruction) -> &mut [u64] {
        assert_eq!(instruction.memory_index(), Register::None);
        let address = self.register(instruction.memory_base())[0] + instruction.memory_displacement64();
        assert!(address.is_multiple_of(8));
        let array = &mut self.arrays[(address / SPACING - 1) as usize];
        let first = (address % SPACING / 8) as usize;
        &mut array[first..first + instruction.memory_size().size() / 8]
    }

    fn read(&mut self, instruction: &Instruction, operand: u32) -> Vec<u64> {
        match instruction.op_kind(operand) {
            OpKind::Register => self.register(instruction.op_register(operand)).to_vec(),
            OpKind::Memory => self.memory(instruction).to_vec(),
            _ => vec![instruction.immediate(operand)],
        }
    }

    fn write(&mut self, instruction: &Instruction, lanes: Vec<u64>) {
        assert!(!instruction.has_op_mask() && !instruction.is_broadcast());
        if instruction.op0_kind() == OpKind::Memory {
            self.memory(instruction).copy_from_slice(&lanes);
        } else {
            self.registers.insert(instruction.op0_register(), lanes);
        }
    }
}
