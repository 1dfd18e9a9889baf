//! For this crate's tests: runs every shader with the largest errors that WGSL allows.
//!
//! Software adapters round every operation to nearest, which hides faults that real GPUs show.
//! With `CASTELJAU_ARITHMETIC` set to `high` or `low`, each `f32` operation in a shader becomes a
//! call into `shaders/inexact.wgsl`.

mod formula;
mod rewrite;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use wgpu::{Features, ShaderSource};

pub(crate) use self::rewrite::Bias;
use crate::{Error, Result};

const VARIABLE: &str = "CASTELJAU_ARITHMETIC";

impl Bias {
    /// What a device needs for the rewritten shaders.
    pub const FEATURES: Features = Features::SHADER_F64.union(Features::SHADER_INT64);

    pub fn from_environment() -> Result<Option<Self>> {
        match std::env::var_os(VARIABLE) {
            None => Ok(None),
            Some(value) if value == "high" => Ok(Some(Self::High)),
            Some(value) if value == "low" => Ok(Some(Self::Low)),
            Some(value) => {
                let reason = format!("it is {value:?}, and must be high, low or unset");
                Err(Error::invalid(VARIABLE, reason))
            }
        }
    }

    pub fn apply(self, device: &wgpu::Device, source: &str) -> Result<ShaderSource<'static>> {
        if !device.features().contains(Self::FEATURES) {
            let reason = "it needs a device with 64-bit floats and integers, as Vulkan's can be";
            return Err(Error::invalid(VARIABLE, reason));
        }
        let module = rewrite::rewritten(source, self);
        let module = module.map_err(|reason| Error::invalid(VARIABLE, reason))?;
        Ok(ShaderSource::Naga(Cow::Owned(module)))
    }
}
