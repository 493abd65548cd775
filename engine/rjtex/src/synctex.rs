//! The SyncTeX file of a job.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use rjtex_build::Engine;
use rjtex_model::Flow;

use crate::options::Options;
use crate::pass::write_job_file;

/// Writes the file if anything has been recorded, unless `-synctex=0` has forbidden it.
pub(crate) fn write(engine: &mut Engine, options: &Options) -> Flow {
    let record = &engine.builder.synctex;
    if !record.has_begun() || options.synctex == Some(0) {
        return Ok(());
    }
    let text = record.text(&options.working_folder, options.output_format.extension()).into_bytes();
    let (bytes, extension, other) = if record.is_compressed() {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        let bytes = encoder.write_all(&text).and_then(|()| encoder.finish());
        (bytes.or_else(|cause| engine.fail(&cause.to_string()))?, "synctex.gz", "synctex")
    } else {
        (text, "synctex", "synctex.gz")
    };
    // A viewer might prefer an old file of the other kind.
    std::fs::remove_file(engine.files.job_file(other, engine.state.charset())).ok();
    write_job_file(engine, extension, &bytes)
}
