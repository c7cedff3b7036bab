//! NumPy's .npy of any real type, and .npz with one array.

use std::io::{Cursor, Read};

use npyz::{DType, Endianness, NpyHeader, TypeChar};

use super::MOST_BYTES;

/// An array of any shape and order.
pub struct Array {
    pub shape: Vec<u64>,
    pub strides: Vec<u64>,
    pub values: Vec<f64>,
}

/// The array in `bytes`; nothing if they are not NumPy's.
pub fn read(bytes: &[u8]) -> Result<Option<Array>, String> {
    if bytes.starts_with(b"\x93NUMPY") {
        from_npy(bytes).map(Some)
    } else if bytes.starts_with(b"PK") {
        unpacked(bytes)?.map(|inner| from_npy(&inner)).transpose()
    } else {
        Ok(None)
    }
}

fn unpacked(bytes: &[u8]) -> Result<Option<Vec<u8>>, String> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return Ok(None) };
    let arrays: Vec<usize> = (0..archive.len())
        .filter(|&k| archive.by_index_raw(k).is_ok_and(|file| file.name_raw().ends_with(b".npy")))
        .collect();
    let [index] = arrays[..] else {
        return if arrays.is_empty() { Ok(None) } else { Err(format!("it holds {} arrays", arrays.len())) };
    };
    let (mut inner, damaged) =
        (Vec::new(), |cause: &dyn std::fmt::Display| format!("it is not a valid .npz ({cause})"));
    let file = archive.by_index(index).map_err(|cause| damaged(&cause))?;
    file.take(MOST_BYTES + 1).read_to_end(&mut inner).map_err(|cause| damaged(&cause))?;
    if inner.len() as u64 > MOST_BYTES {
        Err("it unpacks to more than 1 GiB".into())
    } else {
        Ok(Some(inner))
    }
}

/// A binary floating-point number whose leading bit is implied, from the widths of its exponent and its fraction.
fn float(bits: u128, exponent_bits: u32, fraction_bits: u32) -> f64 {
    let (fraction, rest) = (bits & ((1 << fraction_bits) - 1), bits >> fraction_bits);
    let (highest, fraction) =
        ((1 << exponent_bits) - 1, libm::scalbn(fraction as f64, -(fraction_bits as i32)));
    let size = match rest as i32 & highest {
        0 => libm::scalbn(fraction, 1 - highest / 2),
        exponent if exponent == highest => f64::NAN,
        exponent => libm::scalbn(1.0 + fraction, exponent - highest / 2),
    };
    if rest >> exponent_bits & 1 == 1 { -size } else { size }
}

/// How to read a number of `size` bytes.
fn decoder(kind: TypeChar, size: usize) -> Option<fn(u128, usize) -> f64> {
    Some(match (kind, size) {
        (TypeChar::Uint | TypeChar::Bool, 1..=8) => |bits, _| bits as f64,
        (TypeChar::Int, 1..=8) => {
            |bits, size| ((bits << (128 - 8 * size)) as i128 >> (128 - 8 * size)) as f64
        }
        (TypeChar::Float, 2) => |bits, _| float(bits, 5, 10),
        (TypeChar::Float, 4) => |bits, _| f32::from_bits(bits as u32).into(),
        (TypeChar::Float, 8) => |bits, _| f64::from_bits(bits as u64),
        // The file does not say which long double it has. Like NumPy, this takes that of the machine.
        (TypeChar::Float, 16) if cfg!(target_arch = "x86_64") => {
            |bits, _| float((bits >> 64 & 0xffff) << 63 | bits & u128::from(u64::MAX >> 1), 15, 63)
        }
        (TypeChar::Float, 16) => |bits, _| float(bits, 15, 112),
        _ => return None,
    })
}

fn from_npy(mut bytes: &[u8]) -> Result<Array, String> {
    let header =
        NpyHeader::from_reader(&mut bytes).map_err(|cause| format!("it is not a valid .npy ({cause})"))?;
    let not_real = || format!("it holds {}, not real numbers", crate::text::shorten(&header.dtype().descr()));
    let DType::Plain(kind) = header.dtype() else { return Err(not_real()) };
    let size = kind.num_bytes().unwrap_or(0);
    let decode = decoder(kind.type_char(), size).ok_or_else(not_real)?;
    let count = header.shape().iter().try_fold(1u64, |count, &side| count.checked_mul(side));
    let count = count.filter(|&count| count <= (bytes.len() / size) as u64).ok_or("it is cut short")?;
    let number = |bytes: &[u8]| {
        let append = |bits: u128, &byte: &u8| bits << 8 | u128::from(byte);
        let is_big = kind.endianness() == Endianness::Big;
        decode(if is_big { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }, size)
    };
    let values = bytes.chunks_exact(size).take(count as usize).map(number).collect();
    Ok(Array { shape: header.shape().into(), strides: header.strides().into(), values })
}
