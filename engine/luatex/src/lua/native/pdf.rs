//! The PDF file as Lua reaches it.

use std::cell::RefMut;

use mlua::{BString, Result};
use rjtex_output::{Definition, Figure, Owner};
use rjtex_texmf::write_atomically;

use crate::lua::host::{Host, Library, refuse};
use crate::primitives::pdf::{LITERAL_MODES, ObjectKind, PdfState, creation_date, read_file};

const OWNERS: [(&str, Owner); 7] = [
    ("catalog", Owner::Catalog),
    ("info", Owner::Info),
    ("names", Owner::Names),
    ("trailer", Owner::Trailer),
    ("pagesattributes", Owner::PageTree),
    ("pageattributes", Owner::NextPage),
    ("pageresources", Owner::NextPageResources),
];

fn pdf<'a>(host: &Host<'a>) -> Result<RefMut<'a, PdfState>> {
    Ok(host.dialect()?.pdf.borrow_mut())
}

fn named<T: Copy>(choices: &[(&str, T)], name: &str) -> Result<T> {
    let found = choices.iter().find(|(known, _)| *known == name);
    found.map_or_else(|| refuse(format!("`{name}' means nothing here")), |&(_, meaning)| Ok(meaning))
}

pub(super) fn fill(library: &Library) -> Result<()> {
    library.add("reserve", |host, _, ()| {
        let mut pdf = pdf(host)?;
        pdf.last.object = pdf.add_object(ObjectKind::Reserved).0.cast_signed();
        Ok(pdf.last.object)
    })?;
    library.add("define", define)?;
    library.add("page", |host, _, page: u32| Ok(pdf(host)?.page_object(page).0))?;
    library.add("last", |host, _, ()| pdf(host).map(|pdf| (pdf.last.object, pdf.last.link, pdf.last.annotation)))?;
    library.add("position", |host, _, ()| pdf(host).map(|pdf| (pdf.position.h.0, pdf.position.v.0)))?;
    library.add("creation_date", |host, _, ()| Ok(creation_date(&host.reader.state)))?;
    library.add("set_entries", |host, _, (owner, code): (String, BString)| {
        pdf(host)?.set_entries(named(&OWNERS, &owner)?, code.into());
        Ok(())
    })?;
    library.add("print", |host, _, (mode, code): (String, BString)| {
        pdf(host)?.print(named(&LITERAL_MODES, &mode)?, &code);
        Ok(())
    })?;
    library.add("color_stack", |host, _, (initial, mode, starts_pages): (BString, String, bool)| {
        Ok(pdf(host)?.add_color_stack(initial.into(), named(&LITERAL_MODES, &mode)?, starts_pages))
    })?;
    library.add("map", |host, _, (text, is_file): (String, bool)| {
        pdf(host)?.define(if is_file { Definition::MapFile(text) } else { Definition::MapLine(text) });
        Ok(())
    })?;
    library.add("convert_eps", |host, _, (source, target): (String, String)| convert_eps(host, &source, &target))
}

/// A reserved number, the data or the name of a file that holds it, whether it is that, and a stream's entries.
type Object = (Option<i32>, BString, bool, Option<BString>);

fn define(host: &mut Host, _: &mlua::Lua, (reserved, data, is_file, entries): Object) -> Result<u32> {
    let bytes = if is_file { host.run(|engine| read_file(engine, &data.to_string()))? } else { data.into() };
    let mut pdf = pdf(host)?;
    let Some(number) = pdf.claim(reserved) else { return refuse("the object's number is not a reserved one") };
    pdf.define(match entries {
        Some(entries) => Definition::Stream { number, entries: entries.into(), bytes, may_compress: true },
        None => Definition::Object(number, bytes),
    });
    pdf.last.object = number.0.cast_signed();
    Ok(number.0)
}

/// What `repstopdf` does.
fn convert_eps(host: &mut Host, source: &str, target: &str) -> Result<()> {
    host.run(|engine| {
        let figure = Figure::open(source, read_file(engine, source)?, !engine.files.finder.is_confined())
            .or_else(|error| engine.fail(&error.to_string()))?;
        let Some(path) = engine.files.finder.output_path(target) else {
            return engine.fail(&format!("I may not write `{target}', so please convert `{source}' to PDF yourself"));
        };
        let written = path
            .parent()
            .map_or(Ok(()), std::fs::create_dir_all)
            .and_then(|()| write_atomically(&path, &figure.bytes()));
        written.or_else(|cause| engine.fail(&format!("I can't write on file `{target}': {cause}")))
    })
}
