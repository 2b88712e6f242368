//! Zipped workbooks: the limits on unpacking them, and the sheets of XLSX.

use std::io::{BufReader, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use rustc_hash::FxHashSet;
use zip::ZipArchive;

use super::sheet::{Cell, Grid, Row, Sheet};
use super::{RESULT_SHEET_PREFIX, ods, xml};
use crate::import::mapping::Unit;
use crate::limits;

type Bytes<'a> = Cursor<&'a [u8]>;

fn damaged(error: impl std::fmt::Display) -> String {
    format!("not a readable XLSX or ODS workbook: {error}")
}

pub(super) fn read(bytes: &[u8]) -> Result<Vec<Sheet>, String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    check_parts(&mut archive)?;
    let Ok(mut part) = archive.by_name("content.xml") else { return xlsx(bytes) };
    let mut text = String::new();
    part.read_to_string(&mut text).map_err(damaged)?;
    xml::root_name(&text)?;
    ods::read(&text)
}

fn check_parts(archive: &mut ZipArchive<Bytes>) -> Result<(), String> {
    const PARTS: usize = 10_000;
    let too_large = || format!("the workbook unpacks to more than the limit of {} MiB", limits::UNPACKED_BYTES >> 20);
    if archive.len() > PARTS {
        return Err(format!("the workbook has more parts than the limit of {PARTS}"));
    }
    if archive.decompressed_size().is_some_and(|declared| declared > limits::UNPACKED_BYTES.into()) {
        return Err(too_large());
    }
    // The declared sizes may be false, so each part is measured too.
    let mut room = limits::UNPACKED_BYTES + 1;
    for position in 0..archive.len() {
        let part = archive.by_index(position).map_err(damaged)?;
        let most_nodes = most_nodes(&String::from_utf8_lossy(part.name_raw()).to_lowercase());
        let mut part = BufReader::new(part.take(room));
        let scanned = most_nodes.map(|most| xml::scan(&mut part, most)).transpose();
        std::io::copy(&mut part, &mut std::io::sink()).map_err(damaged)?;
        room = part.into_inner().limit();
        if room == 0 {
            return Err(too_large());
        }
        scanned?;
    }
    Ok(())
}

/// For a part of an XLSX workbook that is read. Sheets are streamed; the rest is held in memory.
fn most_nodes(part: &str) -> Option<usize> {
    match part.strip_suffix(".xml")?.rsplit('/').next()? {
        "styles" | "workbook" => Some(limits::XML_NODES / 5),
        "sharedstrings" => Some(limits::XML_NODES),
        _ => part.contains("worksheets/").then_some(4 * limits::XML_NODES),
    }
}

fn xlsx(bytes: &[u8]) -> Result<Vec<Sheet>, String> {
    const SHEETS: usize = 256;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let listed = workbook.sheets_metadata().to_vec();
    if listed.len() > SHEETS {
        return Err(format!("the workbook has more sheets than the limit of {SHEETS}"));
    }
    let mut grid = Grid::default();
    let mut sheets = Vec::new();
    for sheet in listed.into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        let is_result = sheet.name.starts_with(RESULT_SHEET_PREFIX);
        let rows = if is_result { Vec::new() } else { rows(&mut workbook, &sheet.name, &mut grid)? };
        let hidden = (sheet.visible != SheetVisible::Visible).then_some("it is hidden");
        let skipped_as = is_result.then_some("it holds results").or(hidden);
        sheets.push(Sheet { name: Some(sheet.name), delimiter: None, skipped_as, rows });
    }
    Ok(sheets)
}

fn rows(workbook: &mut Xlsx<Bytes>, name: &str, grid: &mut Grid) -> Result<Vec<Row>, String> {
    let damaged = |error: XlsxError| damaged(error);
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let formats = cells.styles().iter().map(|style| style.number_format.as_ref());
    let units: Vec<Option<String>> = formats.map(|format| unit_in_format(&format?.format_code)).collect();
    let mut without_value = FxHashSet::default();
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let (row, column) = cell.get_position();
        match cell_of(cell.get_value(), units.get(style).and_then(Option::as_deref)) {
            Some(cell) => drop(grid.put(row, column, &cell)?),
            None if without_value.len() < limits::CELLS => drop(without_value.insert((row, column))),
            None => {}
        }
    }
    drop(cells);
    // Programs that write formulas do not always work them out, and that must not pass as empty.
    let mut formulas = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    while !without_value.is_empty()
        && let Ok(Some(formula)) = formulas.next_formula()
    {
        let (row, column) = formula.get_position();
        if without_value.remove(&(row, column)) && !formula.get_value().is_empty() {
            grid.put(row, column, &Cell::Unusable("a formula that has not been calculated".into()))?;
        }
    }
    drop(formulas);
    for merged in workbook.merge_cells_by_sheet_name(name).map_err(damaged)? {
        grid.merge_down(merged.start.0..=merged.end.0.max(merged.start.0), merged.start.1)?;
    }
    Ok(grid.take_rows())
}

/// The unit that a number format such as `0.0 "ms"` shows beside the number.
fn unit_in_format(code: &str) -> Option<String> {
    let shown = code.split(';').next()?.rsplit(['0', '#', '?']).next()?.trim_start_matches("General");
    Some(shown.replace(['"', '\\', ' '], "")).filter(|unit| unit.parse::<Unit>().is_ok())
}

fn cell_of(value: &DataRef, unit: Option<&str>) -> Option<Cell> {
    Some(match value {
        DataRef::Int(number) => Cell::number(*number as f64, unit),
        DataRef::Float(number) => Cell::number(*number, unit),
        DataRef::String(text) => Cell::Text(text.clone()),
        DataRef::SharedString(text) => Cell::Text((*text).to_owned()),
        DataRef::Bool(flag) => Cell::Text(flag.to_string()),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => Cell::date(),
        DataRef::Error(error) => Cell::Unusable(format!("the error {error}")),
        DataRef::Empty => return None,
    })
}
