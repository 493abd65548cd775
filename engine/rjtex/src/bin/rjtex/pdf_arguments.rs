//! The options that say what a PDF file is to be like.

use std::path::PathBuf;

use rjtex::{Password, PdfSettings, PdfStandard};

#[derive(Clone, clap::Args)]
pub struct PdfArguments {
    /// Make the PDF conform to a standard: a-2b or a-3b for archives, x-4 for print shops
    #[arg(long, value_name = "NAME", conflicts_with_all = ["password_file", "password_env"])]
    pdf_standard: Option<PdfStandard>,

    /// The ICC profile of the press or screen that the standard's colours are meant for
    #[arg(long, value_name = "FILE", requires = "pdf_standard", value_parser = existing_file)]
    output_intent: Option<PathBuf>,

    /// Embed a file in the PDF; of the standards, only a-3b allows that
    #[arg(long, value_name = "FILE", value_parser = existing_file)]
    attach: Vec<PathBuf>,

    /// Encrypt the PDF with AES-256; the password is the first line of this file
    #[arg(long, value_name = "FILE", value_parser = password_in_file, conflicts_with = "password_env")]
    password_file: Option<Password>,

    /// Encrypt the PDF with AES-256; the password is the value of this environment variable
    #[arg(long, value_name = "NAME", value_parser = password_in_variable)]
    password_env: Option<Password>,
}

impl PdfArguments {
    pub fn apply_to(self, settings: &mut PdfSettings) {
        settings.standard = self.pdf_standard;
        settings.output_intent = self.output_intent;
        settings.attachments = self.attach;
        settings.password = self.password_file.or(self.password_env);
    }
}

/// Made absolute, since a job may have a working folder of its own.
fn existing_file(name: &str) -> Result<PathBuf, &'static str> {
    std::path::absolute(name).ok().filter(|path| path.is_file()).ok_or("there is no such file")
}

pub fn password_in_file(name: &str) -> Result<Password, String> {
    let text = std::fs::read_to_string(name).map_err(|error| error.to_string())?;
    Ok(Password::new(text.trim_start_matches('\u{FEFF}').lines().next().unwrap_or_default())?)
}

pub fn password_in_variable(name: &str) -> Result<Password, &'static str> {
    Password::new(&std::env::var(name).map_err(|_| "there is no such variable, or its value is not text")?)
}
