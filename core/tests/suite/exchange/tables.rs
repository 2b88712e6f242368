use failop_core::import::{ColumnRef, DecimalMark, Field, TableKind, TableRef, Unit};
use failop_core::project::{Asil, Kib, TimeUnit};

use super::*;

fn one(header: &str, cell: &str) -> failop_core::project::Component {
    accepted(&read(format!("Name\t{header}\nx\t{cell}\n"))).components[0].clone()
}

#[test]
fn a_table_gives_components_and_their_features_and_lists_what_is_missing() {
    let outcome = read(COMPONENTS);
    let project = accepted(&outcome);
    let brake = &project.components[3];
    assert_eq!(
        (brake.id.as_str(), brake.label(), brake.asil, brake.fail_op),
        ("brake", "Manual brake", Some(Asil::D), 3)
    );
    assert_eq!((brake.wcet, brake.min_ftt, brake.ram), (time("0.25"), time("20"), Kib(128)));
    let features: Vec<_> = project.features.iter().map(|f| (f.label(), f.components.len())).collect();
    assert_eq!(features, [("Infotainment", 1), ("Energy", 1), ("Assistance", 2), ("Driving", 1)]);
    assert_says(&notes(&outcome, NoteKind::Missing), &["fault_recovery_ms", "nodes"]);
}

#[test]
fn files_as_people_save_them_give_the_same_project() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let german = COMPONENTS
        .replace("Driving; Assistance", "\"Driving| Assistance\"")
        .replace(',', ";")
        .replace('.', ",")
        .replace("1200", "1.200");
    let variants: Vec<Vec<u8>> = vec![
        format!("\u{feff}{COMPONENTS}").into(),
        utf16(&format!("\u{feff}{}", COMPONENTS.replace(',', "\t")), u16::to_le_bytes),
        utf16(COMPONENTS, u16::to_be_bytes),
        COMPONENTS.chars().map(|c| c as u8).collect(),
        COMPONENTS.replace('ü', "u\u{308}").into(),
        format!("sep=;\r\n{german}").into(),
        german.into(),
        format!("Components, by ASIL,,\nName,Platform 7\n\n{COMPONENTS},,,\n\n")
            .replace("Name,Platform", "Release,Platform")
            .into(),
        COMPONENTS.replace('\n', "\r").into(),
        COMPONENTS.replace('\n', ",\r\n \r\n").replace(',', " , ").into(),
        COMPONENTS.replace(",Manual brake,", ", \"Manual brake\" ,").into(),
        COMPONENTS.replace(",B,", ",ASIL-B,").replace(",A,", ",asil a,").replace(",D,3,", ",4,3.0,").into(),
        COMPONENTS.replace("Fail-op,WCET [ms],min FTT (ms)", "FAIL_OP,worst case execution time in ms,minFttMs").into(),
        COMPONENTS.replace("0.25", "250 µs").replace("1200", "\"1,200\"").into(),
        COMPONENTS.replace("0.7", "7E-01").into(),
        COMPONENTS.replace(" [ms]", "").replace(" (ms)", "").replace("Features\n", "Features\n,,,,[ms],ms,,\n").into(),
        format!("```csv\n{COMPONENTS}Total,,,4,4.075,120,1904,\n```\n").into(),
    ];
    for variant in variants {
        assert_eq!(accepted(&read(&variant)), accepted(&read(COMPONENTS)), "{}", String::from_utf8_lossy(&variant));
    }
}

#[test]
fn a_time_without_a_unit_is_asked_about() {
    let table = "Period,Execution,Name\n5000,163,ENGINE\n";
    assert_says(&refusal(table), &["row 2, column A \"Period\"", "column B \"Execution\"", "in which unit"]);
    let mut mapping = Mapping::default();
    mapping.time_unit = Some(TimeUnit::Microseconds);
    mapping.units.push((ColumnRef::Named("period".into()), Unit::Time(TimeUnit::Milliseconds)));
    let engine = accepted(&read_into(&Project::default(), table, &mapping)).components[0].clone();
    assert_eq!((engine.wcet, engine.period), (time("0.163"), time("5000")));
    let cycles = read_into(&Project::default(), table.replace("Execution", "WCET [cycles]"), &mapping);
    assert_says(&notes(&cycles, NoteKind::Error), &["in which unit"]);
}

#[test]
fn units_come_from_the_cell_and_else_from_the_header() {
    for header in ["WCET [µs]", "WCET (us)", "wcet_us", "WCET/μs", "Execution time in microseconds", "ＷＣＥＴ（µs）"]
    {
        assert_eq!(one(header, "700").wcet, time("0.7"), "{header}");
    }
    assert_eq!(one("WCET [µs]", "2 ms").wcet, time("2"));
    assert_eq!(one("Ram [Mi B]", "1.5").ram, Kib(1536));
}

#[test]
fn an_average_is_no_wcet_and_a_component_called_sum_is_no_total() {
    assert_eq!(one("WCET (avg) [ms]\tWCET (max) [ms]", "1\t2").wcet, time("2"));
    assert_eq!(one("ASIL\tWCET (avg) [ms]", "A\t1").wcet, None);
    let count = |last: &str| accepted(&read(format!("Name,WCET [ms]\na,1\nb,2\n{last}"))).components.len();
    assert_eq!([count("Sum,3"), count("Sum,0.1"), count("* measured,")], [2, 3, 2]);
}

#[test]
fn rounding_never_flatters_the_vehicle_and_is_reported() {
    let outcome = read(
        "Name,WCET [ns],Period [ns],RAM [bytes]\nx,10.0000000000000000000000000000000001,99.9,1025\n\nNode,Budget [ns],RAM [B]\nn,7.9,2047\n",
    );
    let (component, node) = (&accepted(&outcome).components[0], &accepted(&outcome).nodes[0]);
    assert_eq!((component.wcet, component.period, component.ram), (time("11 ns"), time("99 ns"), Kib(2)));
    assert_eq!((node.time_budget, node.ram), (time("7 ns"), Some(Kib(1))));
    assert_says(&notes(&outcome, NoteKind::Assumed), &["cell B2: wcet is rounded up", "period is rounded down"]);
}

#[test]
fn what_is_ambiguous_or_wrong_is_refused_with_its_row_and_column() {
    for (table, parts) in [
        ("Name;WCET [us]\na;5.000\n", &["row 2, column B", "decimals or for thousands"][..]),
        ("Name,WCET [us]\na,\"1,234\"\n", &["row 2, column B", "decimals or for thousands"]),
        ("Name,WCET [ms],Note\na,1,\nb,0,7,\n", &["row 3", "more fields than the header"]),
        ("Name,WCET [ms]\n\"a,1\nb,2\n", &["row 2", "quote"]),
        ("Name,WCET [ms]\n\"a,1\n\"b\",2\n", &["row 2", "quote"]),
        ("Name,ASIL\na,B\nb,E\nc,-1\nd,B/C\n", &["row 3, column B", "\"E\"", "row 4", "row 5"]),
        ("Name,fail-op\na,yes\nb,1.5\n", &["row 2", "row 3", "number of isolations"]),
        ("Name,ASIL,fial_op\na,D,2\n", &["column C", "is this fail_op?"]),
        ("Name,WCET [ms],WCET [us]\na,1,2\n", &["column C", "column B", "choose one"]),
        ("Name,WCET [ms]\na,1\na,2\n", &["row 3", "2 ms here, but 1 ms in file, row 2"]),
        (
            "Name,WCET [ms]\n,1\nb,NaN\nc,-2\nd,1e9\ne,3 kg\n",
            &["no id or name", "\"NaN\"", "above zero", "limit", "units ns"],
        ),
        ("Name,WCET [ms]\n", &["nothing to import"]),
        (" \n", &["empty"]),
        (PAPER, &["opened, not imported"]),
    ] {
        assert_says(&refusal(table), parts);
    }
    let mut mapping = Mapping::default();
    mapping.decimal_mark = Some(DecimalMark::Comma);
    assert_eq!(
        accepted(&read_into(&Project::default(), "Name;WCET [us]\na;5.000\n", &mapping)).components[0].wcet,
        time("5")
    );
}

#[test]
fn slips_in_a_hand_written_project_are_named() {
    for (text, cause) in
        [("{\"format\": 1,\n}", "comma after the last"), ("// ä\n{}", "no comments"), ("```json\n{}", "code fence")]
    {
        assert_says(&Project::from_bytes(text.as_bytes()).unwrap_err().to_string(), &[cause]);
    }
}

#[test]
fn text_in_another_code_page_is_not_garbled_silently() {
    assert_says(&refusal(b"Name,ASIL\n\xD2\xEE\xF0\xEC\xEE\xE7,D\n"), &["line 2", "UTF-8"]);
    assert_says(&refusal(b"Name,ASIL\nT\xC3\xBCr,A\nGr\xF6sse,D\n"), &["line 3", "another encoding"]);
    assert_says(&notes(&read(b"Name,ASIL\nGr\xF6\xDFe,D\n"), NoteKind::Assumed), &["Windows-1252"]);
}

#[test]
fn columns_are_mapped_by_hand_even_without_a_header() {
    let mut mapping = Mapping::default();
    mapping.tables.push((TableRef::At(0), Some(TableKind::Components)));
    mapping.columns = vec![
        (ColumnRef::Named("A".into()), Some(Field::Name)),
        (ColumnRef::At { table: 0, column: 2 }, Some(Field::Wcet)),
    ];
    let outcome = read_into(&Project::default(), "brake\t9\t3 ms\nsteer\t9\t4 ms\n", &mapping);
    assert_eq!(accepted(&outcome).components.iter().map(|c| c.wcet).collect::<Vec<_>>(), [time("3"), time("4")]);
    mapping.columns.push((ColumnRef::Named("Typo".into()), Some(Field::Asil)));
    assert_says(
        &notes(&read_into(&Project::default(), "brake\t9\t3 ms\n", &mapping), NoteKind::Error),
        &["no column \"Typo\""],
    );
}

#[test]
fn nodes_and_features_come_as_further_files_in_any_order() {
    let files = [
        ("b.csv", "Feature,Component\nStopping,Manual brake\nStopping,LANE\nComfort,\"radio, range\"\n"),
        ("c.csv", "DCC,Power supply,Time budget [ms]\nFront,red,4\nRear,blue,4\n"),
        ("a.csv", COMPONENTS),
    ];
    let sources = files.map(|(name, text)| Source::from_bytes(name, text.as_bytes()).unwrap());
    let mut mapping = Mapping::default();
    mapping.fault_recovery = time("50");
    let outcome = import(&sources, &mapping, &Project::default());
    let project = accepted(&outcome);
    assert_eq!(project.features[0].components, ["brake".into(), "lane".into()]);
    assert_eq!(project.features[1].components, ["radio".into(), "range".into()]);
    assert_eq!((project.nodes.len(), project.supplies.len(), project.problems()), (2, 2, vec![]));
}

#[test]
fn tables_past_the_limits_are_refused() {
    let rows: String = (0..20_001).map(|n| format!("c{n},A\n")).collect();
    assert_says(&refusal(format!("Name,ASIL\n{rows}")), &["limit of 20000"]);
    assert_says(&refusal("Name\n".repeat(200_001)), &["rows than the limit"]);
    assert_says(&refusal(format!("Name,Features\na,{}", "x;".repeat(2_000_001))), &["words than the limit"]);
}
