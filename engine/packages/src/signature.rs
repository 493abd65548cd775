//! The OpenPGP signature on a database's checksum.

use std::path::Path;

use pgp::composed::{Deserializable, DetachedSignature, SignedPublicKey};

use crate::{Error, Result};

/// C78B 82D8 C795 12F7 9CC0 D7C8 0D5E 5D91 06BA B6BC. Its date of expiry is moved each year, so like tlmgr we ignore that.
const TEX_LIVE: &str = include_str!("texlive.asc");

pub(crate) struct Key(SignedPublicKey);

impl Key {
    /// TeX Live's, unless a file is named.
    pub fn read(file: Option<&Path>) -> Result<Self> {
        let bytes = file.map_or(Ok(TEX_LIVE.into()), |file| std::fs::read(file).map_err(Error::of_file(file)))?;
        let (key, _) = SignedPublicKey::from_reader_single(&bytes[..])
            .map_err(|cause| Error(format!("RJTEX_REPOSITORY_KEY does not name an OpenPGP public key: {cause}")))?;
        Ok(Self(key))
    }

    pub fn has_signed(&self, text: &[u8], signature: &[u8]) -> bool {
        DetachedSignature::from_reader_single(signature).is_ok_and(|(signature, _)| {
            let by_subkey = self.0.public_subkeys.iter().any(|subkey| signature.verify(&subkey.key, text).is_ok());
            by_subkey || signature.verify(&self.0.primary_key, text).is_ok()
        })
    }
}

#[cfg(test)]
mod tests {
    use pgp::types::KeyDetails;

    #[test]
    fn the_built_in_key_is_tex_lives() {
        let key = super::Key::read(None).unwrap().0;
        assert_eq!(format!("{:X}", key.fingerprint()), "C78B82D8C79512F79CC0D7C80D5E5D9106BAB6BC");
        assert!(
            key.public_subkeys.iter().any(|subkey| format!("{:X}", subkey.fingerprint()).ends_with("4CE1877E19438C70"))
        );
    }
}
