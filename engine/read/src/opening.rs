//! Opening the text files of `\input` and `\openin`, in which LuaTeX's scripts may have a say.

use std::io;
use std::rc::Rc;

use rjtex_model::Flow;

use crate::files::{FileName, Wanted};
use crate::lines::Lines;
use crate::reader::Reader;

/// Gives the next line of a file, if there is one.
pub type Supplier = Rc<dyn Fn(&mut Reader) -> Flow<Option<Vec<u8>>>>;

/// Gives the name to use, or `None` if there is no such file; and what supplies its lines, unless the file itself does.
/// The number is 0 for `\input`, and else one more than that of the stream.
pub type Opener = Rc<dyn Fn(&mut Reader, Wanted, u8, &FileName) -> Flow<Option<(FileName, Option<Supplier>)>>>;

/// With its name for the log.
pub(crate) fn open(reader: &mut Reader, number: u8, name: &FileName) -> Flow<io::Result<Option<(String, Lines)>>> {
    let charset = reader.state.charset();
    let read = |reader: &mut Reader, name: &FileName| {
        let text = charset.export_lossy(&name.0);
        if let Some(command) = text.strip_prefix('|') {
            return Ok(reader.run_command(command)?.map(|ran| (text.clone(), Lines::new(ran.stdout.into()))));
        }
        reader.begin_work("finding files");
        let lines = reader.files.read_lines(name, charset);
        reader.end_work();
        lines
    };
    let Some(opener) = reader.opener.clone() else { return Ok(read(reader, name)) };
    Ok(match opener(reader, Wanted::Input, number, name)? {
        Some((name, Some(supplier))) => Ok(Some((name.0, Lines::supplied(supplier)))),
        Some((name, None)) => read(reader, &name),
        None => Ok(None),
    })
}

/// `\openin`. A file that cannot be read leaves the stream closed.
pub fn open_read_stream(reader: &mut Reader, stream: u8, name: &FileName) -> Flow {
    let file = open(reader, stream + 1, name)?.ok().flatten();
    reader.files.read_streams[usize::from(stream)] = file.map(|(_, lines)| lines);
    Ok(())
}

/// The file that `\openout` is to write, if there is any.
pub fn output_name(reader: &mut Reader, stream: u8, name: &FileName) -> Flow<Option<FileName>> {
    let Some(opener) = reader.opener.clone() else { return Ok(Some(name.clone())) };
    Ok(opener(reader, Wanted::Output, stream + 1, name)?.map(|(name, _)| name))
}

/// Fetches the next line for these, if they come from a supplier.
#[inline]
pub(crate) fn supply(reader: &mut Reader, lines_in: impl Fn(&mut Reader) -> Option<&mut Lines>) -> Flow {
    if let Some(supplier) = lines_in(reader).and_then(|lines| lines.supplier.clone()) {
        let line = supplier(reader)?;
        lines_in(reader).into_iter().for_each(|lines| lines.take_supplied(line.as_deref()));
    }
    Ok(())
}
