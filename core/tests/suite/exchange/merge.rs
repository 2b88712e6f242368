use super::*;

#[test]
fn a_refreshed_table_updates_times_and_keeps_everything_else() {
    let base = project(EVERY_FIELD);
    let outcome =
        read_into(&base, "Component,WCET [us],Period [ms]\n\"brake,  MAIN\",900,\nnew,5,1\n", &Mapping::default());
    let mut expected = base.clone();
    expected.components[0].wcet = time("0.9");
    expected.components.push(accepted(&outcome).components[2].clone());
    assert_eq!(accepted(&outcome), &expected);
    assert_eq!(outcome.tallies[0].to_string(), "Components: 1 new, 1 updated");
    assert_says(&notes(&outcome, NoteKind::Changed), &["\"Brake, main\": wcet 0.000001 ms → 0.9 ms"]);
    assert_says(
        &notes(&outcome, NoteKind::Kept),
        &["no period here", "\"assist\": in the project, but not in the import"],
    );
}

#[test]
fn an_id_wins_over_a_name_and_a_name_finds_an_item_under_another_id() {
    let table = "ID,Name,WCET [ms],Features\nx1,Infotainment,9,\ns1,Radio,3,ADAS-B\nx2,ManualBrake,4,\n";
    let outcome = read_into(&project(PAPER), table, &Mapping::default());
    let merged = accepted(&outcome);
    let row =
        |at: usize| (merged.components[at].id.as_str(), merged.components[at].label(), merged.components[at].wcet);
    assert_eq!(
        [row(0), row(6), row(8)],
        [("s1", "Radio", time("3")), ("s7", "ManualBrake", time("4")), ("x1", "Infotainment", time("9"))]
    );
    assert_eq!((merged.features.len(), &merged.features[3].components[..]), (5, &["s5".into(), "s1".into()][..]));
    assert_says(&notes(&outcome, NoteKind::Kept), &["stays part of the feature \"Infotainment\""]);
}

#[test]
fn a_name_that_two_items_have_is_refused() {
    let base = project(&PAPER.replace("AdasSwc2", "AdasSwc1"));
    assert_says(
        &notes(&read_into(&base, "Name,WCET [ms]\nAdasSwc1,1\n", &Mapping::default()), NoteKind::Error),
        &["row 2", "\"s4\" or \"s5\""],
    );
}
