//! Files that travel inside the PDF file.

use std::path::Path;

use lopdf::{Object, dictionary};
use rjtex_texmf::Finder;

use crate::PdfError;
use crate::document::{Document, text_string};
use crate::navigation::Navigation;

fn media_type(path: &Path) -> &'static str {
    match &*path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase() {
        "xml" => "text/xml",
        "csv" => "text/csv",
        "txt" | "tex" | "md" => "text/plain",
        "html" => "text/html",
        "json" => "application/json",
        "pdf" => "application/pdf",
        "zip" => "application/zip",
        "xlsx" => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        "png" => "image/png",
        "jpg" | "jpeg" => "image/jpeg",
        _ => "application/octet-stream",
    }
}

/// Embeds a file as one that belongs to the whole document.
pub(crate) fn attach(
    path: &Path,
    finder: &Finder,
    document: &mut Document,
    navigation: &mut Navigation,
) -> Result<(), PdfError> {
    let refusal = |cause: &str| PdfError::Refused(format!("{} cannot be attached: {cause}", path.display()));
    let bytes = finder.io().read(&finder.options().working_folder.join(path));
    let bytes = bytes.map_err(|error| refusal(&error.to_string()))?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut parameters = dictionary! { "Size" => bytes.len() as i64 };
    // The file's own date would make the output differ from one checkout to the next.
    if let Ok(date) = document.own_info.get(b"CreationDate") {
        parameters.set("ModDate", date.clone());
    }
    let entries = dictionary! { "Type" => "EmbeddedFile", "Subtype" => media_type(path), "Params" => parameters };
    let stream = document.add_stream(entries, &bytes);
    let file = document.file.add_object(dictionary! {
        "Type" => "Filespec",
        "F" => Object::string_literal(name.replace(|letter: char| !letter.is_ascii(), "_")),
        "UF" => text_string(&name),
        "EF" => dictionary! { "F" => stream, "UF" => stream },
        "AFRelationship" => "Unspecified",
    });
    let key = text_string(&name).as_str().unwrap_or_default().into();
    if !navigation.add_name(b"EmbeddedFiles", key, file.into()) {
        return Err(refusal("another attachment has the same name"));
    }
    document.append(document.catalog, "AF", file.into());
    Ok(())
}
