//! Has a berth's studio make its pictures, with another berth to draw their scenes.

use std::sync::{Mutex, PoisonError};

use wgpu::CommandEncoder;

use super::berth::{Berth, Pages};
use super::stack::Stack;
use super::targets::Targets;
use crate::Result;
use crate::gpu::plumbing::{Context, Output};
use crate::gpu::{Pending, Report};
use crate::math::Affine;
use crate::render::effects::{Passes, Studio};
use crate::render::scene::framing::Framing;
use crate::render::{Quality, Target};

/// Pictures are made again at most this often, with more room each time.
const MOST_ATTEMPTS: u32 = 6;

impl Berth {
    /// Records the pictures of the schedule, until a recording of them is known to have run and fitted.
    pub(super) fn prepare_pictures(
        &mut self,
        encoder: &mut CommandEncoder,
        view: &Framing,
    ) -> Result<()> {
        if self.pages.is_settled || self.take_page_reports()? {
            return Ok(());
        }
        let (context, mut awaited) = (self.resident.context().clone(), Vec::new());
        self.studio.restart();
        while !self.studio.is_finished() {
            let mut page = self.next_page(&context, view)?;
            if let Some((helper, stack, view)) = &mut page {
                helper.prepare(encoder, stack, view)?;
                awaited.push(helper.resident.request_report(encoder)?);
                awaited.append(helper.pages.awaited());
            }
            if context.puts_off(|context| context.shared(Passes::new).map(drop)) {
                return Ok(());
            }
            self.develop(&context, encoder)?;
        }
        self.pages.is_settled = awaited.is_empty();
        if self.pages.awaited().is_empty() {
            self.pages.awaited = Mutex::new(awaited);
        }
        Ok(())
    }

    /// The same in submissions of its own, each of which waits until its page fits.
    pub(super) async fn fit_pictures(&mut self, view: &Framing) -> Result<()> {
        let context = self.resident.context().clone();
        self.studio.restart();
        while !self.studio.is_finished() {
            let mut page = self.next_page(&context, view)?;
            let mut drawn = None;
            if let Some((helper, stack, view)) = &mut page {
                drawn = Box::pin(helper.fit_exactly(stack, view))
                    .await?
                    .then_some(*view);
            }
            context.submit(|encoder| {
                if let Some((helper, view)) = self.pages.helper.as_mut().zip(drawn) {
                    helper.paint_layers(encoder, &view)?;
                }
                self.develop(&context, encoder)
            })?;
        }
        self.pages.is_settled = true;
        Ok(())
    }

    /// Readies the helper for the studio's next page.
    fn next_page(
        &mut self,
        context: &Context,
        outer: &Framing,
    ) -> Result<Option<(&mut Self, Stack, Framing)>> {
        let Some((scene, size)) = self.studio.next_page(context)? else {
            return Ok(None);
        };
        let quality = if outer.hairline < 1.0 {
            Quality::Samples16
        } else {
            Quality::Samples4
        };
        let targets = Targets::new(Target::new(Studio::PAGE_FORMAT), quality);
        let helper = match self.pages.helper.take() {
            Some(helper) => helper,
            None => Self::new(&self.tessellator, targets)?.into(),
        };
        let helper = self.pages.helper.insert(helper);
        (helper.sheet, helper.targets) = (None, targets);
        helper.painter.forget();
        let to_pixels = Affine::IDENTITY;
        let view = Framing {
            to_pixels,
            size,
            ..*outer
        };
        Ok(Some((helper, Stack::new(scene), view)))
    }

    fn develop(&mut self, context: &Context, encoder: &mut CommandEncoder) -> Result<()> {
        let helper = self.pages.helper.as_deref();
        (self.studio).develop(context, encoder, |pass| {
            helper.iter().for_each(|own| own.painter.render(pass))
        })
    }

    /// Makes the room that they ask for. Says whether the pictures are as fine as they can get.
    fn take_page_reports(&mut self) -> Result<bool> {
        let (mut reports, mut was_dropped) = (Vec::new(), false);
        self.pages.awaited().retain_mut(|pending| {
            let arrival = pending.take_if_ready();
            was_dropped |= matches!(arrival, Some(Err(_)));
            let is_waiting = arrival.is_none();
            reports.extend(arrival.and_then(Result::ok));
            is_waiting
        });
        if was_dropped {
            self.pages.awaited().clear();
            return Ok(false);
        }
        let is_last = !reports.is_empty() && self.pages.awaited().is_empty();
        self.pages.reports.append(&mut reports);
        if !is_last {
            return Ok(false);
        }
        let reports = std::mem::take(&mut self.pages.reports);
        let mut helper = self.pages.helper.as_deref_mut();
        while let Some(own) = helper {
            reports
                .iter()
                .try_for_each(|report| own.make_room(report).map(drop))?;
            helper = own.pages.helper.as_deref_mut();
        }
        self.pages.attempts += 1;
        self.pages.is_settled =
            reports.iter().all(Report::fits) || self.pages.attempts == MOST_ATTEMPTS;
        self.pages.failed = reports.into_iter().find(|report| report.check().is_err());
        Ok(self.pages.is_settled)
    }
}

impl Pages {
    fn awaited(&mut self) -> &mut Vec<Pending<Report>> {
        self.awaited
            .get_mut()
            .unwrap_or_else(PoisonError::into_inner)
    }
}
