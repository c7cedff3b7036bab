//! The machine code of both targets, read by iced-x86, which shares no code with the encoder. That needs no particular processor.

mod emulator;
mod instructions;
mod loops;

use iced_x86::{Decoder, DecoderOptions, Instruction};

/// All instructions of `bytes`, the first of which is at address 0.
#[track_caller]
fn decoded(bytes: &[u8]) -> Vec<Instruction> {
    let instructions: Vec<Instruction> = Decoder::new(64, bytes, DecoderOptions::NONE).into_iter().collect();
    if let Some(invalid) = instructions.iter().find(|instruction| instruction.is_invalid()) {
        let rest = &bytes[invalid.ip() as usize..];
        panic!("no instruction starts with {:02x?}", &rest[..rest.len().min(12)]);
    }
    instructions
}
