//! The sheets of an OpenDocument spreadsheet.
//!
//! calamine lays an ODS sheet out densely, gigabytes for one far cell, and drops merged cells.

use roxmltree::Node;

use super::sheet::{Cell, Grid, Sheet};
use super::{RESULT_SHEET_PREFIX, xml};

pub(super) fn read(text: &str) -> Result<Vec<Sheet>, String> {
    let document = xml::parse(text)?;
    let book =
        document.descendants().find(|node| is(*node, "spreadsheet")).ok_or("the document is not a spreadsheet")?;
    let hides = |node: &Node| is(*node, "table-properties") && attribute(*node, "display") == Some("false");
    let hiding: Vec<&str> =
        document.descendants().filter(hides).filter_map(|node| attribute(node.parent()?, "name")).collect();
    let mut grid = Grid::default();
    let mut sheets = Vec::new();
    for table in book.children().filter(|node| is(*node, "table")) {
        let name = attribute(table, "name").unwrap_or_default().to_owned();
        let hidden = attribute(table, "style-name").is_some_and(|style| hiding.contains(&style));
        let skipped_as =
            name.starts_with(RESULT_SHEET_PREFIX).then_some("it holds results").or(hidden.then_some("it is hidden"));
        fill(table, &mut grid)?;
        sheets.push(Sheet { name: Some(name), delimiter: None, skipped_as, rows: grid.take_rows() });
    }
    Ok(sheets)
}

fn is(node: Node, name: &str) -> bool {
    node.tag_name().name() == name
}

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes().find(|attribute| attribute.name() == name).map(|attribute| attribute.value())
}

fn count(node: Node, name: &str) -> u32 {
    attribute(node, name).and_then(|count| count.parse().ok()).unwrap_or(1).max(1)
}

fn fill(table: Node, grid: &mut Grid) -> Result<(), String> {
    let mut merged = Vec::new();
    let mut top = 0u32;
    for row in table.descendants().filter(|node| is(*node, "table-row")) {
        let rows = top..top.saturating_add(count(row, "number-rows-repeated"));
        let mut left = 0u32;
        for node in row.children().filter(Node::is_element) {
            let columns = left..left.saturating_add(count(node, "number-columns-repeated"));
            if let Some(cell) = cell_of(node).filter(|_| is(node, "table-cell") && !columns.is_empty()) {
                for (row, column) in rows.clone().flat_map(|row| columns.clone().map(move |column| (row, column))) {
                    if !grid.put(row, column, &cell)? {
                        break;
                    }
                }
                let below = count(node, "number-rows-spanned") - 1;
                merged.extend((below > 0).then_some((top..=top.saturating_add(below), left)));
            }
            left = columns.end;
        }
        top = rows.end;
    }
    merged.into_iter().try_for_each(|(rows, column)| grid.merge_down(rows, column))
}

fn cell_of(node: Node) -> Option<Cell> {
    let paragraphs: Vec<String> = node.children().filter(|child| is(*child, "p")).map(paragraph).collect();
    let shown = paragraphs.join("\n");
    if node.attributes().any(|attribute| attribute.name() == "value-type" && attribute.value() == "error") {
        return Some(Cell::Unusable(format!("the error {shown}")));
    }
    Some(match attribute(node, "value-type") {
        Some("float" | "percentage" | "currency") => {
            match attribute(node, "value").and_then(|value| value.parse().ok()) {
                Some(number) => Cell::number(number, shown.rsplit(|c: char| c.is_ascii_digit()).next()),
                None => Cell::Text(shown),
            }
        }
        Some("date" | "time") => Cell::date(),
        Some("boolean") => Cell::Text(attribute(node, "boolean-value")?.to_owned()),
        None if paragraphs.is_empty() => {
            attribute(node, "formula").map(|_| Cell::Unusable("a formula that has not been calculated".into()))?
        }
        _ if paragraphs.is_empty() => Cell::Text(attribute(node, "string-value")?.to_owned()),
        _ => Cell::Text(shown),
    })
}

fn paragraph(node: Node) -> String {
    const MOST_SPACES: u32 = 16;
    node.descendants().fold(String::new(), |text, part| match part.tag_name().name() {
        "s" => text + &" ".repeat(count(part, "c").min(MOST_SPACES) as usize),
        "tab" => text + "\t",
        "line-break" => text + "\n",
        _ if part.is_text() => text + part.text().unwrap_or_default(),
        _ => text,
    })
}
