//! The worked examples of the manual, run as they are written.

mod common;

use std::fs;
use std::path::Path;

use common::*;

fn numbers(text: &str) -> Vec<f64> {
    text.split([' ', ',', '\n']).filter_map(|word| word.parse().ok()).collect()
}

#[test]
fn every_example_runs_and_prints_the_numbers_shown() {
    let (root, folder) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join(".."), tempfile::tempdir().unwrap());
    fs::create_dir(folder.path().join("data")).unwrap();
    for file in ["data/water.pqr", "data/probes.csv"] {
        fs::copy(root.join(file), folder.path().join(file)).unwrap();
    }
    let page = fs::read_to_string(root.join("docs/problems.md")).unwrap().replace("\\\n", " ");
    let examples: Vec<&str> = page.split("```console\n$ layerpot ").skip(1).collect();
    assert!(examples.len() >= 5);
    for example in examples {
        let (line, shown) = example.split_once("```").unwrap().0.split_once('\n').unwrap();
        let output = command(line).current_dir(&folder).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{line}: {output:?}");
        let printed = numbers(&String::from_utf8(output.stdout).unwrap());
        for number in numbers(shown) {
            // Errors and estimates are shown as examples of their size.
            let slack = if number.abs() < 1e-3 { 0.7 } else { 1e-4 };
            assert!(
                printed.iter().any(|found| (found - number).abs() <= slack * number.abs()),
                "{line}: {number}"
            );
        }
    }
}
