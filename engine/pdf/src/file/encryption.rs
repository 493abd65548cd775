//! The standard security handler of ISO 32000, revisions 2 to 4 and 6.
//!
//! lopdf has one too, but draws its salts at random, and here the same input has to give the same bytes. So all that
//! must be unpredictable comes from a secret: a digest of the passwords and of the whole file.

use aes::cipher::block_padding::{NoPadding, Pkcs7};
use aes::cipher::{BlockModeEncrypt, KeyIvInit};
use aes::{Aes128, Aes256};
use lopdf::encryption::crypt_filters::{Aes128CryptFilter, CryptFilter, Rc4CryptFilter};
use lopdf::{Dictionary, Object, ObjectId, StringFormat, Writer, dictionary};
use md5::Md5;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256, Sha384, Sha512};

use super::{Version, hexadecimal};
use crate::document::Document;
use crate::{PdfError, Warnings};

/// What opens a file that is encrypted with AES-256. It is never shown.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Password(String);

impl Password {
    /// Fails, with the cause, for a text that is empty, longer than 127 bytes, or not allowed by SASLprep (RFC 4013).
    pub fn new(text: &str) -> Result<Self, &'static str> {
        match stringprep::saslprep(text) {
            Err(_) => Err("the password has a character that PDF does not allow, such as a control code or an emoji"),
            Ok(text) if text.is_empty() => Err("the password is empty"),
            Ok(text) if text.len() > LONGEST_PASSWORD => Err("the password is longer than 127 bytes"),
            Ok(text) => Ok(Self(text.into())),
        }
    }
}

impl std::fmt::Debug for Password {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("Password")
    }
}

const LONGEST_PASSWORD: usize = 127;

/// How a file is to be encrypted.
#[derive(Clone)]
pub(crate) struct Lock {
    pub is_wanted: bool,
    /// The user's and the owner's.
    pub passwords: Option<[Vec<u8>; 2]>,
    pub permissions: u32,
    key_bytes: usize,
}

impl Default for Lock {
    fn default() -> Self {
        Self { is_wanted: false, passwords: None, permissions: 0x3C, key_bytes: 5 }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Cipher {
    Rc4,
    Aes128,
    Aes256,
}

impl Lock {
    /// AES-256, with no restrictions for whoever knows the password.
    pub fn with(Password(text): &Password) -> Self {
        Self {
            is_wanted: true,
            passwords: Some([text, text].map(|text| text.clone().into())),
            permissions: 0xF3C,
            key_bytes: 32,
        }
    }

    pub fn set_key_bits(&mut self, bits: i64) -> Option<()> {
        (bits == 256 || (40..=128).contains(&bits) && bits % 8 == 0).then(|| self.key_bytes = bits as usize / 8)
    }

    /// As dvipdfmx chooses: the strongest cipher that the version has, for a key no longer than was asked for.
    fn cipher(&self, version: Version) -> (Cipher, usize) {
        match (self.key_bytes, version) {
            (..16, _) => (Cipher::Rc4, self.key_bytes),
            (_, Version(1, ..4)) => (Cipher::Rc4, 5),
            (16, Version(1, 4)) => (Cipher::Rc4, 16),
            (16, _) | (_, Version(1, ..7)) => (Cipher::Aes128, 16),
            _ => (Cipher::Aes256, 32),
        }
    }

    pub(super) fn apply(&self, document: &mut Document, warnings: &mut Warnings) -> Result<(), PdfError> {
        let missing =
            || PdfError::Refused("dvipdfmx's option -S needs a password; give one with --password-file".into());
        let (passwords, version) = (self.passwords.as_ref().ok_or_else(missing)?, document.format.version);
        let (cipher, key_bytes) = self.cipher(version);
        if key_bytes != self.key_bytes {
            warnings.add(format!("the key has only {} bits, since the file is of PDF {version}", 8 * key_bytes));
        }
        if cipher == Cipher::Aes256 && version < Version(2, 0) {
            let extension = dictionary! { "BaseVersion" => "1.7", "ExtensionLevel" => 8 };
            document.set_entry(document.catalog, "Extensions", dictionary! { "ADBE" => extension });
        }
        let secret = Secret::of(passwords, document)?;
        if !document.file.trailer.has(b"ID") {
            document.file.trailer.set("ID", vec![hexadecimal(&secret.draw::<16>(b"id")); 2]);
        }
        // Later revisions reserve the high bits, and PDF 2.0 always lets screen readers in.
        let permissions = self.permissions | 0xC0 | if version >= Version(2, 0) { 0x200 } else { 0 };
        let revision = match cipher {
            Cipher::Rc4 if key_bytes == 5 && permissions < 0x100 => 2,
            Cipher::Rc4 => 3,
            Cipher::Aes128 => 4,
            Cipher::Aes256 => 6,
        };
        let permissions = permissions | if revision > 2 { 0xFFFF_F000 } else { 0 };
        let mut entries = description(cipher, key_bytes, revision, permissions);
        let key = if cipher == Cipher::Aes256 {
            modern_key(passwords, permissions, &secret, &mut entries)
        } else {
            let id = document.file.trailer.get(b"ID").and_then(Object::as_array).ok();
            let id = id.and_then(|id| id.first()?.as_str().ok()).unwrap_or_default();
            Legacy { revision, key_bytes }.key(passwords, permissions, id, &mut entries)
        };
        for (&id, object) in &mut document.file.objects {
            let mut count = 0u32;
            encrypt_within(object, &mut |bytes| {
                count += 1;
                let start = secret.draw(&[id.0.to_le_bytes(), count.to_le_bytes()].concat());
                cipher.encrypt(&key, id, start, bytes)
            });
        }
        let id = document.file.add_object(entries);
        document.file.trailer.set("Encrypt", id);
        Ok(())
    }
}

fn description(cipher: Cipher, key_bytes: usize, revision: u8, permissions: u32) -> Dictionary {
    let (algorithm, method) = match cipher {
        Cipher::Rc4 => (if key_bytes == 5 { 1 } else { 2 }, None),
        Cipher::Aes128 => (4, Some("AESV2")),
        Cipher::Aes256 => (5, Some("AESV3")),
    };
    let mut entries = dictionary! {
        "Filter" => "Standard",
        "V" => algorithm,
        "R" => revision,
        "Length" => 8 * key_bytes as i64,
        "P" => permissions.cast_signed(),
    };
    if let Some(method) = method {
        let filter = dictionary! { "CFM" => method, "AuthEvent" => "DocOpen", "Length" => key_bytes as i64 };
        entries.set("CF", dictionary! { "StdCF" => filter });
        ["StmF", "StrF"].into_iter().for_each(|kind| entries.set(kind, "StdCF"));
    }
    entries
}

fn encrypt_within(object: &mut Object, encrypt: &mut impl FnMut(&[u8]) -> Vec<u8>) {
    match object {
        Object::String(bytes, format) => (*bytes, *format) = (encrypt(bytes), StringFormat::Hexadecimal),
        Object::Array(elements) => elements.iter_mut().for_each(|element| encrypt_within(element, encrypt)),
        Object::Dictionary(entries) => entries.iter_mut().for_each(|(_, value)| encrypt_within(value, encrypt)),
        Object::Stream(stream) => {
            stream.dict.iter_mut().for_each(|(_, value)| encrypt_within(value, encrypt));
            stream.set_content(encrypt(&stream.content));
        }
        _ => {}
    }
}

const KEYS_FIT: &str = "keys have the length that their cipher needs";

fn rc4(key: &[u8], bytes: &[u8]) -> Vec<u8> {
    Rc4CryptFilter.encrypt(key, bytes).expect(KEYS_FIT)
}

impl Cipher {
    fn encrypt(self, key: &[u8], id: ObjectId, start: [u8; 16], bytes: &[u8]) -> Vec<u8> {
        let encrypted = match self {
            Self::Rc4 => return rc4(&Rc4CryptFilter.compute_key(key, id).expect(KEYS_FIT), bytes),
            Self::Aes128 => {
                let key = Aes128CryptFilter.compute_key(key, id).expect(KEYS_FIT);
                cbc::Encryptor::<Aes128>::new_from_slices(&key, &start)
                    .expect(KEYS_FIT)
                    .encrypt_padded_vec::<Pkcs7>(bytes)
            }
            Self::Aes256 => cbc::Encryptor::<Aes256>::new_from_slices(key, &start)
                .expect(KEYS_FIT)
                .encrypt_padded_vec::<Pkcs7>(bytes),
        };
        [&start[..], &encrypted].concat()
    }
}

struct Secret([u8; 32]);

impl Secret {
    /// It goes through the slow hash, so that no guess at a password is quicker to test against the salts.
    fn of([user, owner]: &[Vec<u8>; 2], document: &Document) -> std::io::Result<Self> {
        let (mut contents, mut bytes) = (Sha256::new(), Vec::new());
        for object in document.file.objects.values() {
            bytes.clear();
            Writer::write_object(&mut bytes, object)?;
            contents.update(&bytes);
        }
        let passwords = [Sha256::digest(user), Sha256::digest(owner)].concat();
        Ok(Self(slow_hash(&passwords, &contents.finalize(), &[])))
    }

    fn draw<const N: usize>(&self, purpose: &[u8]) -> [u8; N] {
        let digest = Sha256::new().chain_update(self.0).chain_update(purpose).finalize();
        std::array::from_fn(|index| digest[index])
    }
}

/// Algorithm 2.B.
fn slow_hash(password: &[u8], salt: &[u8], user_entry: &[u8]) -> [u8; 32] {
    let mut digest = Sha256::digest([password, salt, user_entry].concat()).to_vec();
    for round in 1.. {
        let cipher = cbc::Encryptor::<Aes128>::new_from_slices(&digest[..16], &digest[16..32]).expect(KEYS_FIT);
        let mixed = cipher.encrypt_padded_vec::<NoPadding>(&[password, &digest, user_entry].concat().repeat(64));
        digest = match mixed[..16].iter().map(|&byte| u32::from(byte)).sum::<u32>() % 3 {
            0 => Sha256::digest(&mixed).to_vec(),
            1 => Sha384::digest(&mixed).to_vec(),
            _ => Sha512::digest(&mixed).to_vec(),
        };
        if round >= 64 && i32::from(mixed[mixed.len() - 1]) <= round - 32 {
            break;
        }
    }
    std::array::from_fn(|index| digest[index])
}

/// Algorithms 8 to 10. Returns the file's key, and adds the entries that guard it.
fn modern_key(passwords: &[Vec<u8>; 2], permissions: u32, secret: &Secret, entries: &mut Dictionary) -> Vec<u8> {
    let wrap = |key: &[u8], bytes: &[u8]| {
        let cipher = cbc::Encryptor::<Aes256>::new_from_slices(key, &[0; 16]).expect(KEYS_FIT);
        hexadecimal(&cipher.encrypt_padded_vec::<NoPadding>(bytes))
    };
    let (key, mut user_entry) = (secret.draw::<32>(b"key"), Vec::new());
    // Without a password of the owner's, the empty one would open the file.
    let owner = if passwords[1].is_empty() { &passwords[0] } else { &passwords[1] };
    for (name, password) in [("U", &passwords[0]), ("O", owner)] {
        let prepared = str::from_utf8(password).ok().and_then(|text| stringprep::saslprep(text).ok());
        let password = prepared.as_deref().map_or(&password[..], str::as_bytes);
        let (password, salts) = (&password[..password.len().min(LONGEST_PASSWORD)], secret.draw::<16>(name.as_bytes()));
        entries.set(format!("{name}E"), wrap(&slow_hash(password, &salts[8..], &user_entry), &key));
        user_entry = [&slow_hash(password, &salts[..8], &user_entry)[..], &salts].concat();
        entries.set(name, hexadecimal(&user_entry));
    }
    let block = [permissions.to_le_bytes(), [0xFF; 4], *b"Tadb", secret.draw(b"permissions")].concat();
    entries.set("Perms", wrap(&key, &block));
    key.into()
}

/// Revisions 2 to 4.
struct Legacy {
    revision: u8,
    key_bytes: usize,
}

impl Legacy {
    const PADDING: &[u8; 32] =
        b"\x28\xBF\x4E\x5E\x4E\x75\x8A\x41\x64\x00\x4E\x56\xFF\xFA\x01\x08\x2E\x2E\x00\xB6\xD0\x68\x3E\x80\x2F\x0C\xA9\xFE\x64\x53\x69\x7A";

    fn hash(&self, bytes: &[u8]) -> Vec<u8> {
        let cut = |bytes: &[u8]| Md5::digest(bytes)[..self.key_bytes].to_vec();
        (0..if self.revision > 2 { 50 } else { 0 }).fold(cut(bytes), |digest, _| cut(&digest))
    }

    fn scramble(&self, key: &[u8], bytes: Vec<u8>) -> Vec<u8> {
        let rounds = 0..if self.revision > 2 { 20 } else { 1 };
        rounds.fold(bytes, |bytes, round| rc4(&Vec::from_iter(key.iter().map(|byte| byte ^ round)), &bytes))
    }

    /// Algorithms 2 to 5. Returns the file's key, and adds the entries that guard it.
    fn key(&self, [user, owner]: &[Vec<u8>; 2], permissions: u32, id: &[u8], entries: &mut Dictionary) -> Vec<u8> {
        let padded = |password: &[u8]| [password, Self::PADDING].concat()[..32].to_vec();
        let owner_key = self.hash(&padded(if owner.is_empty() { user } else { owner }));
        let owner_entry = self.scramble(&owner_key, padded(user));
        let key = self.hash(&[&padded(user), &owner_entry, &permissions.to_le_bytes()[..], id].concat());
        let known = match self.revision {
            2 => Self::PADDING.to_vec(),
            _ => Md5::digest([Self::PADDING, id].concat()).to_vec(),
        };
        entries.set("O", hexadecimal(&owner_entry));
        entries.set("U", hexadecimal(&padded(&self.scramble(&key, known))));
        key
    }
}
