//! Writes a project file, and the schema of such files.

use std::io::{self, Write};
use std::path::Path;

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

use super::{FORMAT, Project};
use crate::{file, limits};

/// A failop project. The schema admits half-finished ones; `failop analyze` says what they lack.
#[derive(Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "failop project")]
struct ProjectFile<'a> {
    /// The version of the file format.
    #[schemars(extend("const" = FORMAT))]
    format: u32,
    #[serde(flatten)]
    project: &'a Project,
}

impl Project {
    /// The project as a file: fields in a fixed order and one item to a line, so that an edit
    /// is a small diff.
    pub fn to_json(&self) -> String {
        let mut bytes = Vec::new();
        write_item_per_line(&mut bytes, &ProjectFile { format: FORMAT, project: self })
            .expect("a project serialises, and memory can be written");
        String::from_utf8(bytes).expect("serde_json writes UTF-8")
    }

    /// Saves the project atomically: on failure the old file is whole.
    pub fn save(&self, path: &Path) -> io::Result<()> {
        let json = self.to_json();
        // It could not be opened again.
        if json.len() as u64 > limits::FILE_BYTES {
            return Err(file::too_large());
        }
        file::write_atomically(path, json.as_bytes())
    }

    /// The JSON Schema of a project file.
    pub fn json_schema() -> String {
        format!("{:#}\n", schemars::schema_for!(ProjectFile).as_value())
    }
}

/// Writes an object with each of its fields, and each element of those, on a line of its own.
pub(crate) fn write_item_per_line(mut out: impl Write, value: &impl Serialize) -> io::Result<()> {
    value.serialize(&mut Serializer::with_formatter(&mut out, ItemPerLine::default()))?;
    out.write_all(b"\n")
}

#[derive(Default)]
struct ItemPerLine {
    depth: usize,
    has_value: bool,
}

impl ItemPerLine {
    const INDENTS: [&[u8]; 3] = [b"\n", b"\n  ", b"\n    "];

    fn open<W: Write + ?Sized>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.depth += 1;
        self.has_value = false;
        out.write_all(bracket)
    }

    fn close<W: Write + ?Sized>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.depth -= 1;
        if self.has_value && self.depth < 2 {
            out.write_all(Self::INDENTS[self.depth])?;
        }
        self.has_value = true;
        out.write_all(bracket)
    }

    fn separate<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.has_value = true;
        match Self::INDENTS.get(self.depth) {
            Some(indent) if first => out.write_all(indent),
            Some(indent) => out.write_all(b",").and_then(|()| out.write_all(indent)),
            None if first => Ok(()),
            None => out.write_all(b", "),
        }
    }
}

impl Formatter for ItemPerLine {
    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"[")
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"]")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.separate(out, first)
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"{")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.separate(out, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }
}
