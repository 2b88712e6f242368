use failop_core::project::Asil;
use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use super::*;

/// A sheet of notes, then one whose header is in row 3 and which has a component in row 4.
pub(super) fn xlsx(change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    book.add_worksheet().write(0, 0, "Read me").unwrap();
    let sheet = book.add_worksheet().write(0, 0, "Release 7").unwrap();
    sheet.write_row(2, 1, ["Name", "ASIL", "WCET [ms]", "Fail-op"]).unwrap().write_row(3, 1, ["brake", "D"]).unwrap();
    change(sheet.write(3, 3, 0.1 + 0.2).unwrap());
    book.save_to_buffer().unwrap()
}

pub(super) fn ods_content(rows: &str) -> String {
    let text = |text: &str| format!(r#"<t:table-cell o:value-type="string"><x:p>{text}</x:p></t:table-cell>"#);
    format!(
        r#"<?xml version="1.0"?><o:document-content xmlns:o="office" xmlns:t="table" xmlns:x="text"><o:body><o:spreadsheet><t:table t:name="Sheet1">
        <t:table-row>{}{}{}</t:table-row>
        <t:table-row>{}<t:table-cell t:number-rows-spanned="2" o:value-type="float" o:value="2"/><t:table-cell o:value-type="float" o:value="700"><x:p>700 µs</x:p></t:table-cell></t:table-row>
        <t:table-row>{}<t:covered-table-cell/><t:table-cell o:value-type="float" o:value="1.5"/><t:table-cell t:number-columns-repeated="16000"/></t:table-row>
        {rows}</t:table></o:spreadsheet></o:body></o:document-content>"#,
        text("Name"),
        text("ASIL"),
        text("WCET [ms]"),
        text("lane<x:s/>keeping"),
        text("brake")
    )
}

fn ods(rows: &str) -> Vec<u8> {
    zipped(&[("content.xml", ods_content(rows))])
}

#[test]
fn numbers_are_read_as_the_spreadsheet_shows_them() {
    let outcome = read(xlsx(|sheet| {
        sheet.write(4, 1, 17).unwrap().write_with_format(4, 3, 250, &Format::new().set_num_format("0 \"µs\"")).unwrap();
        sheet.merge_range(3, 4, 4, 4, "2", &Format::new()).unwrap();
    }));
    let rows: Vec<_> = accepted(&outcome).components.iter().map(|c| (c.id.as_str(), c.wcet, c.fail_op)).collect();
    assert_eq!(rows, [("brake", time("0.3"), 2), ("17", time("0.25"), 2)]);
    assert_says(&notes(&outcome, NoteKind::Skipped), &["\"Sheet1\": no header", "row 1: above the header"]);
}

#[test]
fn dates_errors_and_uncalculated_formulas_are_refused() {
    let date = xlsx(|sheet| drop(sheet.write_with_format(3, 3, 45413, &Format::new().set_num_format("d-mmm"))));
    assert_says(&refusal(date), &["row 4, column D", "a date"]);
    let error = xlsx(|sheet| drop(sheet.write(3, 4, Formula::new("=1/0").set_result("#DIV/0!"))));
    assert_says(&refusal(error), &["row 4, column E", "#DIV/0!"]);
    let formula = xlsx(|sheet| drop(sheet.write(3, 4, Formula::new("=1+1").set_result("987"))));
    let parts: Vec<_> = unzipped(&formula)
        .into_iter()
        .map(|(name, xml)| (name, String::from_utf8_lossy(&xml).replace("<v>987</v>", "<v></v>")))
        .collect();
    assert_says(&refusal(zipped(&parts)), &["row 4, column E", "not been calculated"]);
}

#[test]
fn an_ods_sheet_is_read_with_its_merged_cells_and_units() {
    let outcome = read(ods(""));
    let rows: Vec<_> = accepted(&outcome).components.iter().map(|c| (c.id.as_str(), c.asil, c.wcet)).collect();
    assert_eq!(rows, [("lane keeping", Some(Asil::B), time("0.7")), ("brake", Some(Asil::B), time("1.5"))]);
}

#[test]
fn a_cell_in_the_far_corner_costs_nothing() {
    let corner = read(xlsx(|sheet| drop(sheet.write(1_048_575, 16_383, "stray"))));
    assert_eq!(accepted(&corner).components.len(), 1);
    assert_says(&notes(&corner, NoteKind::Skipped), &["column XFD", "row 1048576"]);
    let far = r#"<t:table-row t:number-rows-repeated="1048000"><t:table-cell t:number-columns-repeated="16384"/></t:table-row>
        <t:table-row><t:table-cell t:number-columns-repeated="16383"/><t:table-cell><x:p>stray</x:p></t:table-cell></t:table-row>"#;
    assert_eq!(accepted(&read(ods(far))).components.len(), 2);
}

#[test]
fn workbooks_past_the_limits_are_refused() {
    let repeated = |cell: &str| {
        ods(&format!(
            r#"<t:table-row t:number-rows-repeated="4000000000"><t:table-cell t:number-columns-repeated="9000"><x:p>{cell}</x:p></t:table-cell></t:table-row>"#
        ))
    };
    assert_says(&refusal(repeated("x")), &["filled cells", "limit"]);
    assert_eq!(accepted(&read(repeated(" "))).components.len(), 2);
    let mut declared = ods("");
    let entry = declared.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    declared[entry + 24..entry + 28].copy_from_slice(&(1u32 << 30).to_le_bytes());
    assert_says(&refusal(declared), &["limit of 128 MiB"]);
    assert_says(&refusal(zipped(&[("xl/workbook.xml", "<a>".repeat(1000))])), &["nested deeper"]);
    assert_says(&refusal(&xlsx(|_| {})[..900]), &["not a readable"]);
    assert_says(&refusal([0xD0, 0xCF, 0x11, 0xE0, 0]), &["save it as .xlsx"]);
}
