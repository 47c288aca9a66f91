//! The tokens, and the QR codes that carry them.

use qrcode::{Color, EcLevel};

use super::{PhoneError, certificate::provider};

/// The light border that a scanner needs, in modules.
const BORDER: usize = 4;

pub(super) struct Tokens {
    pub hand: String,
    pub view: String,
}

impl std::fmt::Debug for Tokens {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("Tokens")
    }
}

impl Tokens {
    /// Each has 128 bits from the system's generator.
    pub fn random() -> Result<Self, PhoneError> {
        let token = || {
            let mut bytes = [0; 16];
            let filled = provider().secure_random.fill(&mut bytes);
            filled.map_err(|_| PhoneError::Cryptography("the system gives no random numbers".into()))?;
            Ok::<_, PhoneError>(format!("{:032x}", u128::from_be_bytes(bytes)))
        };
        Ok(Self { hand: token()?, view: token()? })
    }
}

/// A QR code with its border.
#[derive(Debug, Clone)]
pub struct QrCode {
    /// Whether each module is dark, from the top left.
    pub rows: Vec<Vec<bool>>,
}

impl QrCode {
    /// None if `text` is too long for one.
    pub fn of(text: &str) -> Option<Self> {
        let code = qrcode::QrCode::with_error_correction_level(text, EcLevel::L).ok()?;
        let (inside, side) = (BORDER..BORDER + code.width(), code.width() + 2 * BORDER);
        let is_dark =
            |x, y| inside.contains(&x) && inside.contains(&y) && code[(x - BORDER, y - BORDER)] == Color::Dark;
        Some(Self { rows: (0..side).map(|y| (0..side).map(|x| is_dark(x, y)).collect()).collect() })
    }

    /// Lines of block characters, two rows to each, which are dark where the code is.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.rows.chunks(2).map(|pair| {
            let is_dark = |row: usize, x: usize| usize::from(pair.get(row).is_some_and(|row| row[x]));
            (0..pair[0].len()).map(|x| [' ', '▀', '▄', '█'][is_dark(0, x) + 2 * is_dark(1, x)]).collect()
        })
    }
}
