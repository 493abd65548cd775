//! A typeface at a size, whatever kind of file it came from.

use rjtex_arith::Scaled;
use serde::{Deserialize, Serialize};

use crate::FontError;
use crate::error::Damage;
use crate::metric::{BinaryJfm, MetricFile, Scaler, Tfm};

/// The size clause of `\font`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum SizeRequest {
    Design,
    At(Scaled),
    /// Thousandths of the design size.
    Scaled(i32),
}

impl SizeRequest {
    /// The size that this asks of a font designed at `design_size`.
    pub fn resolve(self, design_size: Scaled) -> Scaled {
        match self {
            Self::Design => design_size,
            Self::At(size) => size,
            Self::Scaled(factor) => design_size.checked_ratio(factor, 1000).map_or(Scaled::MAX_DIMEN, |ratio| ratio.0),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct CharMetrics {
    pub width: Scaled,
    pub height: Scaled,
    pub depth: Scaled,
    pub italic: Scaled,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum FaceKind {
    Tfm(Tfm),
    Jfm(BinaryJfm),
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Face {
    /// The name as `\font` gave it, without folder or `.tfm`.
    pub name: String,
    /// The folder as `\font` gave it, usually empty.
    pub area: String,
    pub size: Scaled,
    pub design_size: Scaled,
    pub checksum: u32,
    pub kind: FaceKind,
    parameters: Vec<Scaled>,
}

/// Every font has at least the parameters from slant to extra space.
const TEXT_PARAMETERS: usize = 7;

impl Face {
    /// TeX's `\nullfont`: no characters, and seven parameters of zero.
    pub fn null() -> Self {
        Self {
            name: "nullfont".into(),
            area: String::new(),
            size: Scaled::ZERO,
            design_size: Scaled::ZERO,
            checksum: 0,
            kind: FaceKind::Tfm(Tfm::empty()),
            parameters: vec![Scaled::ZERO; TEXT_PARAMETERS],
        }
    }

    /// Loads a TFM file or one of pTeX's binary JFM files, accepting exactly what TeX accepts (§560).
    pub fn from_tfm(area: &str, name: &str, bytes: &[u8], size: SizeRequest) -> Result<Self, FontError> {
        let damaged = |damage: Damage| damage.in_file(format!("{area}{name}.tfm"));
        let file = MetricFile::split(bytes).map_err(damaged)?;
        let size = size.resolve(file.design_size);
        let scaler = Scaler::new(size).ok_or_else(|| FontError::TooLarge { name: name.into() })?;
        let kind = match file.direction {
            None => Tfm::load(&file, scaler).map(FaceKind::Tfm),
            Some(direction) => BinaryJfm::load(&file, direction, scaler).map(FaceKind::Jfm),
        };
        let mut parameters = file.parameters(scaler).map_err(damaged)?;
        parameters.resize(parameters.len().max(TEXT_PARAMETERS), Scaled::ZERO);
        Ok(Self {
            name: name.into(),
            area: area.into(),
            size,
            design_size: file.design_size,
            checksum: file.checksum,
            kind: kind.map_err(damaged)?,
            parameters,
        })
    }

    /// The box of a character, or `None` if the font lacks it. A JFM takes the code that goes into the DVI file.
    #[inline]
    pub fn metrics(&self, code: u32) -> Option<CharMetrics> {
        match &self.kind {
            FaceKind::Tfm(tfm) => tfm.metrics(code),
            FaceKind::Jfm(jfm) => jfm.class_metrics(jfm.class_of(code)),
        }
    }

    /// The initial values of `\fontdimen1` onwards: at least seven.
    pub fn parameters(&self) -> Vec<Scaled> {
        self.parameters.clone()
    }

    #[inline]
    pub fn tfm(&self) -> Option<&Tfm> {
        if let FaceKind::Tfm(tfm) = &self.kind { Some(tfm) } else { None }
    }

    #[inline]
    pub fn jfm(&self) -> Option<&BinaryJfm> {
        if let FaceKind::Jfm(jfm) = &self.kind { Some(jfm) } else { None }
    }
}
