//! Zipped Amalthea models: the one part that APP4MC saves, or the `.amxmi` files of an archive.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::xml;
use crate::project::quote;
use crate::sorting::SharedSort;
use crate::{file, limits};

const MOST_PARTS: usize = 1_000;

/// The text of each model file in the archive; `None` if it holds none, and may be a workbook.
pub(super) fn read(bytes: &[u8]) -> Result<Option<Vec<String>>, String> {
    let Ok(mut archive) = ZipArchive::new(Cursor::new(bytes)) else { return Ok(None) };
    let parts = model_parts(&mut archive);
    if parts.len() > MOST_PARTS {
        return Err(format!("the archive has more model files than the limit of {MOST_PARTS}"));
    }
    // The parts are held together, so they share the limits. Their declared sizes may be false.
    let (mut room_bytes, mut room_nodes) = (limits::UNPACKED_BYTES, limits::XML_NODES);
    let mut texts = Vec::new();
    for (position, name) in parts {
        let in_part = |message: String| format!("{} in the archive: {message}", quote(&name));
        let damaged = |error: &dyn std::fmt::Display| in_part(format!("cannot be unpacked: {error}"));
        let too_large = || format!("the model unpacks to more than the limit of {} MiB", limits::UNPACKED_BYTES >> 20);
        let part = archive.by_index(position).map_err(|error| damaged(&error))?;
        if part.size() > room_bytes {
            return Err(too_large());
        }
        let mut unpacked = Vec::new();
        part.take(room_bytes + 1).read_to_end(&mut unpacked).map_err(|error| damaged(&error))?;
        room_bytes = room_bytes.checked_sub(unpacked.len() as u64).ok_or_else(too_large)?;
        let (text, nodes) = model_text(&unpacked).map_err(in_part)?;
        room_nodes = room_nodes.checked_sub(nodes).ok_or_else(|| xml::too_many_nodes(limits::XML_NODES))?;
        texts.push(text);
    }
    Ok((!texts.is_empty()).then_some(texts))
}

/// Their positions and names, in the order of their names, as the files of a folder are read.
fn model_parts(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Vec<(usize, String)> {
    let positions = 0..archive.len();
    let name =
        |position| Some((position, String::from_utf8_lossy(archive.by_index_raw(position).ok()?.name_raw()).into()));
    let mut parts: Vec<(usize, String)> = positions.filter_map(name).collect();
    if parts.iter().any(|(_, name)| matches!(name.as_str(), "[Content_Types].xml" | "mimetype")) {
        return Vec::new();
    }
    // `ResourceContents` is the name that the Eclipse Modeling Framework gives; macOS adds the `._` files.
    parts.retain(|(_, path)| {
        let name = path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase();
        name == "resourcecontents" || name.ends_with(".amxmi") && !name.starts_with("._")
    });
    parts.shared_sort_by(|one, other| one.1.cmp(&other.1));
    parts
}

/// With the number of its XML nodes.
fn model_text(bytes: &[u8]) -> Result<(String, usize), String> {
    if bytes.starts_with(b"PK\x03\x04") {
        return Err("it is zipped itself; unpack the outer archive and import its folder".into());
    }
    let text = xml::decode_as_declared(bytes).map_or_else(|| file::decode(bytes), Ok)?;
    let text = text.trim_start();
    match xml::root_and_nodes(text)? {
        (root, nodes) if xml::is_model_root(&root) => Ok((text.to_owned(), nodes)),
        _ => Err("it is not an Amalthea model".into()),
    }
}
