//! The self-signed certificate. It is kept, so that each phone has to accept it only once.

use std::{
    fs,
    io::{self, Write},
    net::SocketAddr,
    path::Path,
    sync::Arc,
    time::{Duration, SystemTime, UNIX_EPOCH},
};

use formats::FileError;
use rcgen::{CertificateParams, DnType, ExtendedKeyUsagePurpose, KeyPair};
use rustls::{
    ServerConfig,
    crypto::CryptoProvider,
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
};

use super::PhoneError;

const DAY: Duration = Duration::from_secs(24 * 60 * 60);

/// Apple's systems refuse a certificate that is valid for over 825 days.
const VALID_DAYS: u32 = 800;
const KEPT_DAYS: u32 = 700;

/// The TLS settings, with the key in `file`. One that is missing, old, damaged or readable by others is replaced.
pub(super) fn configure(file: Option<&Path>, hosts: &[SocketAddr]) -> Result<ServerConfig, PhoneError> {
    if let Some(kept) = file.and_then(read).and_then(|pem| settings(&pem).ok()) {
        return Ok(kept);
    }
    let pem = generate(hosts).map_err(|error| PhoneError::Cryptography(error.to_string()))?;
    if let Some(file) = file {
        write(file, &pem).map_err(|error| FileError::new(file, format!("cannot be written: {error}")))?;
    }
    settings(&pem).map_err(|error| PhoneError::Cryptography(error.to_string()))
}

#[allow(deprecated, reason = "the provider with post-quantum keys is a long C build, for a link within one room")]
pub(super) fn provider() -> CryptoProvider {
    rustls::crypto::ring::default_provider()
}

fn generate(hosts: &[SocketAddr]) -> Result<String, rcgen::Error> {
    let mut parameters = CertificateParams::new(Vec::from_iter(hosts.iter().map(|host| host.ip().to_string())))?;
    parameters.distinguished_name.push(DnType::CommonName, "Planewright");
    parameters.extended_key_usages.push(ExtendedKeyUsagePurpose::ServerAuth);
    let now = rcgen::date_time_ymd(1970, 1, 1) + SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
    (parameters.not_before, parameters.not_after) = (now - DAY, now + DAY * VALID_DAYS);
    let key = KeyPair::generate()?;
    Ok(parameters.self_signed(&key)?.pem() + &key.serialize_pem())
}

fn settings(pem: &str) -> Result<ServerConfig, Box<dyn std::error::Error>> {
    let certificate = CertificateDer::from_pem_slice(pem.as_bytes())?;
    let key = PrivateKeyDer::from_pem_slice(pem.as_bytes())?;
    let builder = ServerConfig::builder_with_provider(Arc::new(provider()));
    Ok(builder.with_safe_default_protocol_versions()?.with_no_client_auth().with_single_cert(vec![certificate], key)?)
}

fn read(file: &Path) -> Option<String> {
    let metadata = file.metadata().ok()?;
    #[cfg(unix)]
    if std::os::unix::fs::PermissionsExt::mode(&metadata.permissions()) & 0o077 != 0 {
        return None;
    }
    (metadata.modified().ok()?.elapsed().unwrap_or_default() < DAY * KEPT_DAYS)
        .then(|| fs::read_to_string(file).ok())?
}

fn write(file: &Path, pem: &str) -> io::Result<()> {
    let folder = file.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // A temporary file is its owner's alone from the start.
    let mut new = tempfile::NamedTempFile::new_in(folder)?;
    new.write_all(pem.as_bytes())?;
    new.persist(file).map(drop).map_err(|error| error.error)
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    #[test]
    fn the_key_is_kept_unless_it_is_damaged_or_others_could_read_it() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("new/phone.pem");
        let start = || {
            configure(Some(&file), &[([127, 0, 0, 1], 1).into()]).unwrap();
            assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);
            fs::read_to_string(&file).unwrap()
        };
        let first = start();
        assert_eq!(start(), first);
        fs::set_permissions(&file, fs::Permissions::from_mode(0o644)).unwrap();
        let second = start();
        assert_ne!(second, first);
        fs::write(&file, &second[..200]).unwrap();
        assert!(start().contains("PRIVATE KEY"));
    }
}
