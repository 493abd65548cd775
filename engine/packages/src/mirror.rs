//! Getting files from the repository's servers.

use std::io::Read;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use rjtex_io::lock;
use rustc_hash::FxHashMap;
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, ResponseExt};

/// A server that sends less than this before our patience ends is given up.
const LEAST_PROGRESS: usize = 32 << 10;
const PARTIAL_CONTENT: u16 = 206;

pub(crate) struct Mirrors {
    agent: Agent,
    patience: Duration,
    /// Where each address has sent us. Mirrors differ in age, so we stay with one while it serves.
    chosen: Mutex<FxHashMap<String, String>>,
}

impl Mirrors {
    /// It heeds the proxy variables, and trusts the certificates that the system does.
    pub fn new(patience: Duration) -> Self {
        #[expect(
            deprecated,
            reason = "the alternative needs more tools to build, and what we fetch is public and signed"
        )]
        let cryptography = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(cryptography);
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .user_agent(concat!("rjtex/", env!("CARGO_PKG_VERSION")))
            .max_idle_connections_per_host(crate::tree::AT_ONCE)
            .timeout_resolve(Some(patience))
            .timeout_connect(Some(patience))
            .timeout_recv_response(Some(patience));
        Self { agent: config.build().into(), patience, chosen: Mutex::default() }
    }

    pub fn leave(&self, source: &str) {
        lock(&self.chosen).remove(source);
    }

    /// A file of at most `limit` bytes. A transfer that breaks off is taken up again for as long as that gets further.
    pub fn get(&self, source: &str, file: &str, limit: u64) -> Result<Vec<u8>, String> {
        let mut bytes = Vec::new();
        if source.starts_with("http://") || source.starts_with("https://") {
            let (mut furthest, mut time) = (0, self.patience);
            while let Err(fault) = self.receive(source, file, limit, time, &mut bytes) {
                if bytes.len() < furthest + LEAST_PROGRESS {
                    return Err(describe(fault));
                }
                // A server that always starts anew needs more time.
                (furthest, time) = (bytes.len(), time * 2);
            }
        } else {
            let opened = std::fs::File::open(Path::new(source.trim_start_matches("file://")).join(file));
            opened.and_then(|file| file.take(limit + 1).read_to_end(&mut bytes)).map_err(|cause| cause.to_string())?;
        }
        if bytes.len() as u64 > limit { Err("the file is larger than it should be".into()) } else { Ok(bytes) }
    }

    fn receive(
        &self,
        source: &str,
        file: &str,
        limit: u64,
        time: Duration,
        bytes: &mut Vec<u8>,
    ) -> Result<(), ureq::Error> {
        let base = lock(&self.chosen).get(source).cloned().unwrap_or(source.into());
        let mut request = self.agent.get(format!("{}/{file}", base.trim_end_matches('/')));
        if !bytes.is_empty() {
            request = request.header("Range", format!("bytes={}-", bytes.len()));
        }
        let mut response = request.config().timeout_recv_body(Some(time)).build().call()?;
        if let Some(mirror) = response.get_uri().to_string().strip_suffix(file) {
            lock(&self.chosen).insert(source.into(), mirror.into());
        }
        if response.status() != PARTIAL_CONTENT {
            bytes.clear();
        }
        let room = (limit + 1).saturating_sub(bytes.len() as u64);
        response.body_mut().as_reader().take(room).read_to_end(bytes)?;
        Ok(())
    }
}

fn describe(fault: ureq::Error) -> String {
    match fault {
        ureq::Error::StatusCode(404) => "it has no such file".into(),
        ureq::Error::Timeout(_) => "it is too slow".into(),
        ureq::Error::Io(cause) => cause.to_string(),
        other => other.to_string(),
    }
}
