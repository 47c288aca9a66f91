//! Numbers and text in packets. Every read is checked against the bytes that are left.

/// Bytes that do not say what their format requires.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Malformed(pub(crate) &'static str);

pub(crate) type Read<T> = Result<T, Malformed>;

const CUT_SHORT: Malformed = Malformed("it is cut short");

/// A number of fixed size.
pub(crate) trait Number: Copy {
    fn read(reader: &mut Reader) -> Read<Self>;
    fn write(self, writer: &mut Writer);
}

macro_rules! numbers {
    ($($kind:ty),*) => {$(
        impl Number for $kind {
            fn read(reader: &mut Reader) -> Read<Self> {
                let bytes = reader.take(size_of::<Self>())?.try_into().map_err(|_| CUT_SHORT)?;
                Ok(if reader.is_big_endian { Self::from_be_bytes(bytes) } else { Self::from_le_bytes(bytes) })
            }

            fn write(self, writer: &mut Writer) {
                writer.bytes.extend(if writer.is_big_endian { self.to_be_bytes() } else { self.to_le_bytes() });
            }
        }
    )*};
}
numbers!(u8, i8, u16, i16, u32, i32, u64, i64, f32, f64);

#[derive(Debug, Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub rest: &'a [u8],
    is_big_endian: bool,
}

impl<'a> Reader<'a> {
    pub fn little(rest: &'a [u8]) -> Self {
        Self { rest, is_big_endian: false }
    }

    pub fn big(rest: &'a [u8]) -> Self {
        Self { rest, is_big_endian: true }
    }

    pub fn take(&mut self, length: usize) -> Read<&'a [u8]> {
        let (taken, rest) = self.rest.split_at_checked(length).ok_or(CUT_SHORT)?;
        self.rest = rest;
        Ok(taken)
    }

    /// A reader of the next `length` bytes.
    pub fn part(&mut self, length: usize) -> Read<Self> {
        Ok(Self { rest: self.take(length)?, ..*self })
    }

    /// A reader that starts `offset` bytes further on.
    pub fn at(mut self, offset: usize) -> Read<Self> {
        self.take(offset).map(|_| self)
    }

    pub fn get<T: Number>(&mut self) -> Read<T> {
        T::read(self)
    }

    /// `N` floats of the type `T`.
    pub fn floats<T: Number + Into<f64>, const N: usize>(&mut self) -> Read<[f64; N]> {
        let mut values = [0.0; N];
        for value in &mut values {
            *value = self.get::<T>()?.into();
        }
        Ok(values)
    }

    /// A 32-bit count of things that take at least a byte each.
    pub fn count(&mut self) -> Read<usize> {
        let count = self.get::<u32>()? as usize;
        if count <= self.rest.len() { Ok(count) } else { Err(Malformed("a count is larger than the packet")) }
    }

    /// Skips a count and that many things of `size` bytes.
    pub fn skip_list(&mut self, size: usize) -> Read<()> {
        let count = self.count()?;
        self.take(count.saturating_mul(size)).map(drop)
    }

    /// Text that a NUL ends.
    pub fn text(&mut self) -> Read<String> {
        let length = self.rest.iter().position(|&byte| byte == 0).ok_or(CUT_SHORT)?;
        Ok(text_before_nul(self.take(length + 1)?))
    }
}

pub(crate) fn text_before_nul(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}

#[derive(Debug)]
pub(crate) struct Writer {
    pub bytes: Vec<u8>,
    is_big_endian: bool,
}

impl Writer {
    pub fn little() -> Self {
        Self { bytes: Vec::new(), is_big_endian: false }
    }

    pub fn big() -> Self {
        Self { bytes: Vec::new(), is_big_endian: true }
    }

    pub fn put(&mut self, number: impl Number) -> &mut Self {
        number.write(self);
        self
    }

    pub fn count(&mut self, count: usize) -> &mut Self {
        self.put(count as u32)
    }

    pub fn singles(&mut self, values: impl IntoIterator<Item = f64>) -> &mut Self {
        values.into_iter().fold(self, |writer, value| writer.put(value as f32))
    }

    pub fn raw(&mut self, bytes: &[u8]) -> &mut Self {
        self.bytes.extend(bytes);
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.raw(text.replace('\0', " ").as_bytes()).put(0_u8)
    }

    /// Adds zeros until there are `length` bytes.
    pub fn pad_to(&mut self, length: usize) -> &mut Self {
        self.bytes.resize(length.max(self.bytes.len()), 0);
        self
    }

    pub fn finish(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.bytes)
    }
}
