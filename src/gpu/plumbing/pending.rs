//! Readback that blocks nobody.

use std::fmt;
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{self, Poll};
use std::time::Duration;

use futures_channel::oneshot;
use wgpu::{Buffer, BufferAsyncError, BufferUsages, CommandEncoder};

use super::blocking::{IN_BROWSER, poll_once, refusal};
use super::verdicts::Claim;
use super::{Context, lock};
use crate::{Error, Result};

/// Staging buffers of this size are reused, so that asking for a report allocates nothing.
const SMALL_BYTES: u64 = 256;

/// How many milliseconds to allow another thread that is running the device's callbacks.
const CALLBACK_PATIENCE: u32 = 2000;

const POLLING_INTERVAL: Duration = Duration::from_millis(1);

type Decode<T> = Box<dyn FnOnce(&[&[u8]]) -> Result<T> + Send>;

struct Staged {
    buffer: Buffer,
    bytes: u64,
    mapped: Option<oneshot::Receiver<Result<(), BufferAsyncError>>>,
}

/// A value on its way back from the GPU.
///
/// It arrives after the encoder that asked for it has been submitted and run. Look for it each
/// frame with [`try_take`](Self::try_take), block on it with [`wait`](Self::wait), or `.await` it.
/// As with all of wgpu's futures outside a browser, `.await` needs someone to poll the device.
#[must_use = "the value is lost unless it is taken"]
pub struct Pending<T> {
    device: wgpu::Device,
    small_staging: Arc<Mutex<Vec<Buffer>>>,
    verdicts: Claim,
    staged: Vec<Staged>,
    decode: Option<Decode<T>>,
}

impl Context {
    /// Copies the first bytes of each buffer at this point in the commands. `decode` gets them in
    /// the same order, with no promise of alignment.
    pub fn read<T>(
        &self,
        encoder: &mut CommandEncoder,
        sources: &[(&Buffer, u64)],
        decode: impl FnOnce(&[&[u8]]) -> Result<T> + Send + 'static,
    ) -> Result<Pending<T>> {
        let mut staged = Vec::with_capacity(sources.len());
        for &(source, bytes) in sources {
            let usage = BufferUsages::MAP_READ | BufferUsages::COPY_DST;
            let reused = (bytes <= SMALL_BYTES).then(|| lock(&self.small_staging).pop());
            let buffer = match reused.flatten() {
                Some(buffer) => buffer,
                None => self.buffer("readback", bytes.max(SMALL_BYTES), usage)?,
            };
            encoder.copy_buffer_to_buffer(source, 0, &buffer, 0, bytes);
            let (sender, receiver) = oneshot::channel();
            encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., |outcome| {
                // Nobody listens if the caller lost interest.
                sender.send(outcome).ok();
            });
            staged.push(Staged {
                buffer,
                bytes,
                mapped: Some(receiver),
            });
        }
        Ok(Pending {
            device: self.device.clone(),
            small_staging: Arc::clone(&self.small_staging),
            verdicts: self.verdicts.claim(),
            staged,
            decode: Some(Box::new(decode)),
        })
    }
}

impl<T> Pending<T> {
    /// The value if it has arrived, without blocking.
    pub fn try_take(&mut self) -> Option<Result<T>> {
        if let Err(error) = self.device.poll(wgpu::PollType::Poll) {
            return Some(Err(Error::gpu(error)));
        }
        self.take_if_ready()
    }

    /// The same, if someone else has polled the device.
    pub(crate) fn take_if_ready(&mut self) -> Option<Result<T>> {
        poll_once(self)
    }

    /// As `.await`, but sees to it that the device is polled.
    #[cfg(not(target_family = "wasm"))]
    pub(crate) async fn arrival(self) -> Result<T> {
        use std::sync::mpsc::{self, RecvTimeoutError};

        if super::blocking::is_blocking() {
            return self.wait();
        }
        let (device, (_waiting, ended)) = (self.device.clone(), mpsc::channel::<()>());
        // Short polls, since on OpenGL one that waits would keep other threads from the device.
        std::thread::Builder::new().spawn(move || {
            while device.poll(wgpu::PollType::Poll).is_ok()
                && ended.recv_timeout(POLLING_INTERVAL) == Err(RecvTimeoutError::Timeout)
            {
            }
        })?;
        self.await
    }

    /// A browser polls the device by itself.
    #[cfg(target_family = "wasm")]
    pub(crate) async fn arrival(self) -> Result<T> {
        self.await
    }

    /// Blocks until the GPU has finished. A browser cannot block: `.await` there.
    ///
    /// # Errors
    /// Those of the call that asked for the value; also if the device was lost or the encoder was
    /// never submitted, or in a browser if the value has not arrived.
    pub fn wait(mut self) -> Result<T> {
        if IN_BROWSER {
            let refused = || Err(refusal("Pending::wait", "`.await`"));
            return self.take_if_ready().unwrap_or_else(refused);
        }
        for _ in 0..CALLBACK_PATIENCE {
            (self.device.poll(wgpu::PollType::wait_indefinitely())).map_err(Error::gpu)?;
            if let Some(result) = self.try_take() {
                return result;
            }
            std::thread::sleep(POLLING_INTERVAL);
        }
        Err(never_submitted())
    }

    fn finish(&mut self) -> Result<T> {
        let decode = self.decode.take();
        let decode = decode.ok_or_else(|| Error::invalid("readback", "it was already taken"))?;
        let views = self
            .staged
            .iter()
            .map(|staged| staged.buffer.get_mapped_range(..));
        let views = views.collect::<Result<Vec<_>, _>>().map_err(Error::gpu)?;
        let bytes =
            (views.iter().zip(&self.staged)).map(|(view, staged)| &view[..staged.bytes as usize]);
        let value = decode(&bytes.collect::<Vec<_>>());
        drop(views);
        for Staged { buffer, .. } in self.staged.drain(..) {
            if buffer.size() == SMALL_BYTES {
                buffer.unmap();
                lock(&self.small_staging).push(buffer);
            }
        }
        value
    }
}

fn never_submitted() -> Error {
    Error::invalid("readback", "the encoder that recorded it was not submitted")
}

impl<T> Future for Pending<T> {
    type Output = Result<T>;

    fn poll(mut self: Pin<&mut Self>, context: &mut task::Context<'_>) -> Poll<Result<T>> {
        task::ready!(self.verdicts.poll(context))?;
        for staged in &mut self.staged {
            if let Some(receiver) = &mut staged.mapped {
                let outcome = task::ready!(Pin::new(receiver).poll(context));
                staged.mapped = None;
                let lost = |_| Error::gpu("the device was lost or ran out of memory");
                outcome.map_err(|_| never_submitted())?.map_err(lost)?;
            }
        }
        Poll::Ready(self.finish())
    }
}

impl<T> fmt::Debug for Pending<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pending").finish_non_exhaustive()
    }
}
