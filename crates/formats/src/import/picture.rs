//! PNG and JPEG, as pictures to trace.

use std::{io::Cursor, path::Path};

use zune_jpeg::{
    JpegDecoder,
    zune_core::{colorspace::ColorSpace, options::DecoderOptions},
};

use super::Fault;
use crate::FileError;

/// The extensions of the pictures that [`read_picture`] knows.
pub const PICTURE_EXTENSIONS: &[&str] = &["png", "jpg", "jpeg"];

/// The most pixels in a picture: an A1 sheet scanned at 300 to the inch.
const MOST_PIXELS: usize = 70_000_000;

/// A larger picture is shrunk to this many pixels a side, which any GPU takes.
const LONGEST_SIDE: usize = 4096;

/// A picture on white, the right way up.
#[derive(Debug, Clone, PartialEq)]
pub struct Raster {
    /// Its width and height in the file's own pixels.
    pub full_size: [usize; 2],
    /// Those of `pixels`.
    pub size: [usize; 2],
    /// Red, green and blue, row by row from the top.
    pub pixels: Vec<[u8; 3]>,
}

/// Reads the `bytes` of the file at `path`. Gives `None` if they start as neither PNG nor JPEG does.
pub fn read_picture(path: &Path, bytes: &[u8]) -> Result<Option<Raster>, FileError> {
    let read = match bytes {
        [0x89, b'P', b'N', b'G', ..] => from_png(bytes),
        [0xff, 0xd8, ..] => from_jpeg(bytes),
        _ => return Ok(None),
    };
    read.map(Some).map_err(|fault| FileError::new(path, fault))
}

fn check_size([width, height]: [usize; 2]) -> Result<(), Fault> {
    match width.saturating_mul(height) {
        1..=MOST_PIXELS => Ok(()),
        _ => Err(format!("is {width} × {height} pixels; the limit is {} million", MOST_PIXELS / 1_000_000)),
    }
}

fn from_png(bytes: &[u8]) -> Result<Raster, Fault> {
    let damaged = |error: png::DecodingError| format!("is a damaged PNG: {error}");
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(damaged)?;
    let size = [reader.info().width as usize, reader.info().height as usize];
    check_size(size)?;
    let mut samples = vec![0; reader.output_buffer_size().unwrap_or(0)];
    reader.next_frame(&mut samples).map_err(damaged)?;
    Ok(raster(&samples, size, 1))
}

fn from_jpeg(bytes: &[u8]) -> Result<Raster, Fault> {
    let damaged = |error: zune_jpeg::errors::DecodeErrors| format!("is a damaged JPEG: {}", error.to_string().trim());
    let options = DecoderOptions::default().jpeg_set_out_colorspace(ColorSpace::RGB);
    let mut decoder =
        JpegDecoder::new_with_options(Cursor::new(bytes), options.set_max_width(65535).set_max_height(65535));
    decoder.decode_headers().map_err(damaged)?;
    let size = decoder.info().map_or([0; 2], |info| [info.width.into(), info.height.into()]);
    check_size(size)?;
    let samples = decoder.decode().map_err(damaged)?;
    Ok(raster(&samples, size, decoder.exif().and_then(|exif| orientation(exif)).unwrap_or(1)))
}

/// The tag by which a camera says how it was held, from 1 to 8.
fn orientation(exif: &[u8]) -> Option<usize> {
    let number = |offset: usize, length: usize| {
        let (bytes, add) =
            (exif.get(offset..offset + length)?.iter(), |sum: usize, byte: &u8| sum << 8 | usize::from(*byte));
        Some(if exif.starts_with(b"II") { bytes.rev().fold(0, add) } else { bytes.fold(0, add) })
    };
    let table = number(4, 4)?;
    let mut entries = (0..number(table, 2)?).map(|index| table + 2 + 12 * index);
    number(entries.find(|&entry| number(entry, 2) == Some(0x112))? + 8, 2).filter(|way| (1..=8).contains(way))
}

/// Each pixel is the mean of a square of the file's, so that thin lines stay.
fn raster(samples: &[u8], [width, height]: [usize; 2], orientation: usize) -> Raster {
    let (channels, factor) = (samples.len() / (width * height), width.max(height).div_ceil(LONGEST_SIDE));
    let (is_across, from_right, from_bottom) =
        (orientation > 4, [2, 3, 7, 8].contains(&orientation), [3, 4, 6, 7].contains(&orientation));
    let full_size = if is_across { [height, width] } else { [width, height] };
    let on_white = |x: usize, y: usize| {
        let (x, y) = if is_across { (y, x) } else { (x, y) };
        let (x, y) = (if from_right { width - 1 - x } else { x }, if from_bottom { height - 1 - y } else { y });
        let (colour, opacity) = match samples[(y * width + x) * channels..][..channels] {
            [grey] => ([grey; 3], 255),
            [grey, opacity] => ([grey; 3], opacity),
            [red, green, blue] => ([red, green, blue], 255),
            [red, green, blue, opacity] => ([red, green, blue], opacity),
            _ => ([255; 3], 0),
        };
        colour.map(|part| 255 - usize::from(255 - part) * usize::from(opacity) / 255)
    };
    let size = full_size.map(|side| side.div_ceil(factor));
    let mean = |place: usize| {
        let [across, down] = [(place % size[0], 0), (place / size[0], 1)]
            .map(|(cell, axis)| cell * factor..((cell + 1) * factor).min(full_size[axis]));
        let (count, mut sum) = (across.len() * down.len(), [0; 3]);
        for (x, y) in down.flat_map(|y| across.clone().map(move |x| (x, y))) {
            sum.iter_mut().zip(on_white(x, y)).for_each(|(sum, part)| *sum += part);
        }
        sum.map(|sum| (sum / count) as u8)
    };
    Raster { full_size, size, pixels: (0..size[0] * size[1]).map(mean).collect() }
}
