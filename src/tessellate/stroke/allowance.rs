//! Limits on the size of a job.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::{Error, Result};

/// A limit that all the paths of a job share.
pub(crate) struct Allowance {
    what: &'static str,
    limit: u64,
    spent: AtomicU64,
}

impl Allowance {
    pub fn new(what: &'static str, limit: u64) -> Self {
        let spent = AtomicU64::new(0);
        Self { what, limit, spent }
    }

    pub fn spend(&self, amount: f64) -> Result<()> {
        self.check(amount)?;
        self.spent.fetch_add(amount as u64, Ordering::Relaxed);
        Ok(())
    }

    pub fn check(&self, amount: f64) -> Result<()> {
        if self.spent.load(Ordering::Relaxed) as f64 + amount <= self.limit as f64 {
            Ok(())
        } else {
            Err(Error::limit(self.what, self.limit))
        }
    }
}
