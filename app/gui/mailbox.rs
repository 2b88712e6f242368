//! Carries messages from views and threads to the code that applies them.

use std::sync::mpsc::{self, Receiver, Sender};

/// The messages that wait for one area of the window.
pub struct Mailbox<M> {
    poster: Poster<M>,
    waiting: Receiver<M>,
}

/// Posts to a [`Mailbox`] from any thread, and wakes the window.
pub struct Poster<M> {
    sender: Sender<M>,
    ctx: egui::Context,
}

impl<M> Mailbox<M> {
    pub fn new(ctx: &egui::Context) -> Self {
        let (sender, waiting) = mpsc::channel();
        Self { poster: Poster { sender, ctx: ctx.clone() }, waiting }
    }

    pub fn poster(&self) -> &Poster<M> {
        &self.poster
    }

    pub fn post(&self, message: M) {
        self.poster.post(message);
    }

    /// The oldest waiting message.
    pub fn take(&self) -> Option<M> {
        self.waiting.try_recv().ok()
    }
}

impl<M> Poster<M> {
    pub fn post(&self, message: M) {
        // Once the window has closed, nobody is left to tell.
        if self.sender.send(message).is_ok() {
            self.ctx.request_repaint();
        }
    }
}

impl<M> Clone for Poster<M> {
    fn clone(&self) -> Self {
        Self { sender: self.sender.clone(), ctx: self.ctx.clone() }
    }
}
