//! Turns a file's bytes into sheets of cells, or into the text of a model. The content tells the format.

mod aligned;
mod delimited;
mod markdown;
mod number_format;
mod ods;
mod ods_styles;
pub(super) mod sheet;
mod workbook;
mod xlsx;
pub(super) mod xml;
mod zipped_model;

use std::path::Path;

use self::sheet::Sheet;
use super::note::Note;
use crate::sorting::SharedSort;
use crate::{file, limits};

/// Starts the names of the sheets in which an exported workbook holds results and no model.
pub(crate) const RESULT_SHEET_PREFIX: &str = "Result - ";

/// A file or pasted text, read but not yet interpreted.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    pub(super) content: Content,
    /// Whether its text was not Unicode, so that the code page is a guess.
    pub(super) is_legacy_text: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Sheets(Vec<Sheet>),
    /// The text of each file; an archive may hold several.
    Amalthea(Vec<String>),
}

impl Source {
    /// The extensions of the files that can be imported.
    pub const EXTENSIONS: &[&str] = &["csv", "tsv", "txt", "md", "xlsx", "xlsm", "ods", "fods", "amxmi", "zip"];

    /// Reads a file or, given a folder, the Amalthea files in it.
    pub fn load(path: &Path) -> Result<Vec<Self>, Note> {
        let unreadable = |error| Note::error(&path.display().to_string(), format!("cannot be read: {error}"));
        if !path.is_dir() {
            let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
            return Ok(vec![Self::from_bytes(&name, &file::read_bounded(path).map_err(unreadable)?)?]);
        }
        let entries = path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut parts: Vec<std::path::PathBuf> = entries.map_err(unreadable)?;
        parts.retain(|part| part.is_file() && part.extension().is_some_and(|end| end.eq_ignore_ascii_case("amxmi")));
        parts.shared_sort();
        if parts.is_empty() {
            return Err(Note::error(&path.display().to_string(), "the folder holds no .amxmi file"));
        }
        Ok(parts.iter().map(|part| Self::load(part)).collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// Reads the bytes of a file. Its name appears in notes, and hints at what a table lists.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, Note> {
        let (content, is_legacy_text) = content_of(bytes).map_err(|message| Note::error(name, message))?;
        Ok(Self { name: name.to_owned(), content, is_legacy_text })
    }

    /// Reads rows copied from a spreadsheet.
    pub fn pasted(text: &str) -> Result<Self, Note> {
        Self::from_bytes("pasted rows", text.as_bytes())
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        &self.name
    }
}

fn content_of(bytes: &[u8]) -> Result<(Content, bool), String> {
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(file::too_large().to_string());
    }
    if bytes.starts_with(b"PK\x03\x04") {
        return Ok(match zipped_model::read(bytes)? {
            Some(texts) => (Content::Amalthea(texts), false),
            None => (Content::Sheets(workbook::read(bytes)?), false),
        });
    }
    if bytes.starts_with(&[0xD0, 0xCF, 0x11, 0xE0]) {
        return Err("an old .xls workbook, or one with a password; save it as .xlsx without one".into());
    }
    let declared = xml::decode_as_declared(bytes);
    let is_legacy_text = declared.is_none() && file::is_legacy_text(bytes);
    let text = declared.map_or_else(|| file::decode(bytes), Ok)?;
    let start = text.trim_start();
    let content = match start.chars().next() {
        None => return Err("the file is empty".into()),
        Some('{') if start[1..].trim_start().starts_with('"') => {
            return Err("this is JSON, not a table; a project is opened, not imported".into());
        }
        Some('<') if xml::starts_like_xml(start) => match xml::root_name(start)?.as_str() {
            "document" => Content::Sheets(ods::read(start)?),
            root if xml::is_model_root(root) => Content::Amalthea(vec![start.to_owned()]),
            other => return Err(format!("XML that starts with <{other:.40}>; expected an Amalthea model or a table")),
        },
        _ if text.chars().take(2000).filter(|c| c.is_control() && !c.is_whitespace()).count() > 100 => {
            return Err("not a text file; expected CSV, TSV, XLSX, ODS or Amalthea".into());
        }
        _ => Content::Sheets(delimited::read(&text)?),
    };
    Ok((content, is_legacy_text))
}
