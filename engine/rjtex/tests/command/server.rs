//! A mirror of TeX Live's repository on loopback, which can be told to misbehave.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// What becomes of the requests for the files whose names have some text.
#[derive(Clone, Copy)]
pub enum Fault {
    /// Each answer breaks off after this many bytes.
    Cut(usize),
    /// Half of the file, and then silence.
    Stall,
    /// One bit is wrong.
    Lie,
    Missing,
}

#[derive(Default)]
struct State {
    folder: PathBuf,
    /// With how many more requests it is to hit.
    fault: Option<(&'static str, Fault, usize)>,
    requests: Vec<String>,
}

#[derive(Clone)]
pub struct Server {
    pub address: String,
    state: Arc<Mutex<State>>,
}

/// One of the mirrors of `scripts/make-test-mirrors`, such as `small/first`.
pub fn mirror(name: &str) -> PathBuf {
    let (folder, set) = (Path::new(env!("CARGO_TARGET_TMPDIR")).join("mirrors"), name.split('/').next().unwrap());
    fs::create_dir_all(&folder).unwrap();
    let turn = File::create(folder.join(format!("{set}.turn"))).unwrap();
    turn.lock().unwrap();
    if !folder.join(set).exists() {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../../scripts/make-test-mirrors");
        let output = Command::new(script).arg(&folder).arg(set).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
    folder.join(name)
}

impl Server {
    pub fn of(name: &str) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self { address: format!("http://{}", listener.local_addr().unwrap()), state: Arc::default() };
        server.switch_to(name);
        let own = server.clone();
        std::thread::spawn(move || {
            for (stream, own) in listener.incoming().flatten().map(|stream| (stream, own.clone())) {
                std::thread::spawn(move || own.answer(stream));
            }
        });
        server
    }

    pub fn switch_to(&self, name: &str) {
        self.state.lock().unwrap().folder = mirror(name).join("tlnet");
    }

    pub fn misbehave(&self, part_of_name: &'static str, fault: Fault, times: usize) {
        self.state.lock().unwrap().fault = Some((part_of_name, fault, times));
    }

    /// Those since the last call, sorted.
    pub fn requests(&self) -> Vec<String> {
        let mut requests = std::mem::take(&mut self.state.lock().unwrap().requests);
        requests.sort();
        requests
    }

    fn answer(&self, mut stream: TcpStream) -> Option<()> {
        let head =
            Vec::from_iter(BufReader::new(&stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty()));
        let path = head.first()?.split(' ').nth(1)?.trim_start_matches('/');
        // As a proxy, it leads only to itself.
        let proxied = path.strip_prefix(&self.address).map(|path| path.trim_start_matches('/'));
        self.state.lock().unwrap().requests.extend(proxied.map(|_| "proxied".into()));
        let path = proxied.unwrap_or(path);
        if let Some(rest) = path.strip_prefix("redirect/") {
            self.state.lock().unwrap().requests.push("redirect".into());
            return write!(
                stream,
                "HTTP/1.1 302 Found\r\nLocation: /{rest}\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"
            )
            .ok();
        }
        let mut state = self.state.lock().unwrap();
        state.requests.push(path.rsplit('/').next()?.into());
        let file = fs::read(state.folder.join(path));
        let fault = state.fault.as_mut().filter(|(part, _, times)| path.contains(part) && *times > 0).map(
            |(_, fault, times)| {
                *times -= 1;
                *fault
            },
        );
        drop(state);
        let (Ok(mut bytes), false) = (file, matches!(fault, Some(Fault::Missing))) else {
            return stream.write_all(b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\nConnection: close\r\n\r\n").ok();
        };
        let start = head
            .iter()
            .find_map(|line| line.to_lowercase().strip_prefix("range: bytes=")?.trim_end_matches('-').parse().ok());
        bytes.drain(..start.unwrap_or(0));
        let (status, length) = (if start.is_some() { 206 } else { 200 }, bytes.len());
        write!(stream, "HTTP/1.1 {status} OK\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n").ok()?;
        match fault {
            Some(Fault::Cut(sent)) => bytes.truncate(sent),
            Some(Fault::Stall) => bytes.truncate(length / 2),
            Some(Fault::Lie) => bytes[length / 2] ^= 1,
            _ => {}
        }
        stream.write_all(&bytes).ok()?;
        matches!(fault, Some(Fault::Stall)).then(|| std::thread::sleep(Duration::from_secs(60)))
    }
}
