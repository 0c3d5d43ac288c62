//! Reading users' files without trusting their size or their paths.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

/// Reads a whole file, or fails if it holds more than `limit` bytes.
pub(crate) fn read_limited(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let too_large =
        || io::Error::new(io::ErrorKind::FileTooLarge, format!("larger than the limit of {limit} bytes"));
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > limit as u64 {
        return Err(too_large());
    }
    // A pipe or device reports no size, so the read is bounded too.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limit { Err(too_large()) } else { Ok(bytes) }
}

/// Why a requested path names no file that may be served.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum PathError {
    Disallowed,
    NotFound,
}

/// Whether `path` only ever steps down, and into nothing hidden such as `.git`.
pub(crate) fn stays_inside(path: &str) -> bool {
    !path.contains(['\\', '\0'])
        && Path::new(path).components().all(|part| match part {
            Component::Normal(name) => !name.as_encoded_bytes().starts_with(b"."),
            Component::CurDir => true,
            _ => false,
        })
}

/// The real path of the regular file at `relative`, unless the path or a link on it leaves `folder`.
pub(crate) fn find_within(folder: &Path, relative: &str) -> Result<PathBuf, PathError> {
    if !stays_inside(relative) {
        return Err(PathError::Disallowed);
    }
    let folder = folder.canonicalize().map_err(|_| PathError::NotFound)?;
    let real = folder.join(relative).canonicalize().map_err(|_| PathError::NotFound)?;
    if !real.starts_with(&folder) {
        return Err(PathError::Disallowed);
    }
    if real.is_file() { Ok(real) } else { Err(PathError::NotFound) }
}

/// The media type that a file's name stands for.
pub(crate) fn content_type(path: impl AsRef<Path>) -> &'static str {
    mime_guess::from_path(path).first_raw().unwrap_or("application/octet-stream")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_read_at_the_limit_and_refused_past_it() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "1234").unwrap();
        assert_eq!(read_limited(file.path(), 4).unwrap(), b"1234");
        assert_eq!(read_limited(file.path(), 3).unwrap_err().kind(), io::ErrorKind::FileTooLarge);
        assert_eq!(read_limited(Path::new("/dev/zero"), 3).unwrap_err().kind(), io::ErrorKind::FileTooLarge);
    }

    #[test]
    fn no_path_or_link_leaves_its_folder() {
        let top = tempfile::tempdir().unwrap();
        let folder = top.path().join("assets");
        std::fs::create_dir(&folder).unwrap();
        std::fs::write(top.path().join("secret"), "").unwrap();
        std::fs::write(folder.join("car.glb"), "").unwrap();
        std::os::unix::fs::symlink("../secret", folder.join("out")).unwrap();
        std::os::unix::fs::symlink("car.glb", folder.join("in")).unwrap();

        for path in ["../secret", "a/../../secret", "/etc/passwd", "out", "..\\secret", ".git/config", "a\0"]
        {
            assert_eq!(find_within(&folder, path), Err(PathError::Disallowed), "{path}");
        }
        for path in ["", "missing"] {
            assert_eq!(find_within(&folder, path), Err(PathError::NotFound), "{path}");
        }
        for path in ["car.glb", "./car.glb", "in"] {
            assert!(find_within(&folder, path).unwrap().ends_with("assets/car.glb"));
        }
    }
}
