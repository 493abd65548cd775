//! What a job and its worker process say to each other. Each message is its length and its postcard encoding.
//!
//! The job sends a [`Request`], and after it one channel for each pause that it asks for. The worker answers with
//! [`Event`]s. To a paused worker the job sends only channels, each of which gets a copy of that worker.

use std::io::{self, Read, Write};

use rjtex_io::Changes;
use rjtex_io::platform::process::Channel;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::monitor::Orders;
use crate::pass::{Findings, Outcome};
use crate::writer::Delivery;

/// Messages have no version of their own, so both sides must be of the same release.
pub(super) const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Where a snapshot is to be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Pause {
    /// Before the first look for an `.aux` file, which in LaTeX is the end of the preamble.
    BeforeAuxiliary,
    /// Before the first line of the main file that goes beyond this many bytes. The pass goes no further.
    AfterShared(usize),
}

impl Pause {
    pub(super) fn length(self) -> Option<usize> {
        if let Self::AfterShared(length) = self { Some(length) } else { None }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) enum Request {
    Run {
        orders: Orders,
        pauses: Vec<Pause>,
    },
    /// Stay paused, on this channel.
    Stay,
    /// Comes before the first `Run`, and asks a copy to rewind after each and take another.
    Linger,
}

/// A face is sent with the first page that uses it, and is known by its position among those sent.
#[derive(Serialize, Deserialize)]
pub(super) struct SentFont {
    pub number: u32,
    pub position: usize,
    pub face: Option<ByteBuf>,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Event {
    /// A line for the terminal.
    Progress(String),
    /// The job could not be started. Trying it without a worker gives the reason.
    Refused,
    /// To the store of its orders. This comes before whatever may depend on those files.
    Wrote(Changes),
    /// A page's own list of fonts is empty.
    Delivered(Delivery, Vec<SentFont>),
    /// With the names that the job has looked for.
    Paused(Pause, Vec<String>),
    /// Waits for a [`Verdict`](crate::pass::Verdict). One that is an error may also be sent earlier, to end the pass.
    Concluded(Findings),
    /// Comes before `Ended`, if the copy will take another request.
    Lingering,
    Ended(Box<Outcome>),
    Panicked(String),
}

pub(super) fn encode(message: &impl Serialize, bytes: &mut Vec<u8>) -> io::Result<()> {
    let start = bytes.len();
    bytes.extend([0; 4]);
    *bytes = postcard::to_extend(message, std::mem::take(bytes)).map_err(io::Error::other)?;
    let length = u32::try_from(bytes.len() - start - 4).map_err(io::Error::other)?;
    bytes[start..][..4].copy_from_slice(&length.to_le_bytes());
    Ok(())
}

pub(super) fn send(mut channel: &Channel, message: &impl Serialize) -> io::Result<()> {
    let mut bytes = Vec::new();
    encode(message, &mut bytes)?;
    channel.write_all(&bytes)
}

pub(super) fn receive<T: DeserializeOwned>(mut source: impl Read) -> io::Result<T> {
    let mut length = [0; 4];
    source.read_exact(&mut length)?;
    let mut bytes = vec![0; u32::from_le_bytes(length) as usize];
    source.read_exact(&mut bytes)?;
    postcard::from_bytes(&bytes).map_err(io::Error::other)
}
