//! The worked examples of the manual, run as they are written.

use std::fs;
use std::path::Path;

use crate::helpers::*;

/// A line of output, as its words and its numbers.
fn parse(line: &str) -> (Vec<&str>, Vec<f64>) {
    let (numbers, words): (Vec<&str>, _) =
        line.split_whitespace().partition(|word| word.parse::<f64>().is_ok());
    (words, numbers.iter().map(|word| word.parse().unwrap()).collect())
}

/// Whether each shown line is printed, with its numbers in their places. A line with no label is a
/// row of a matrix, and must come straight after the line before it.
fn is_printed(shown: &str, printed: &str) -> bool {
    let mut printed = printed.lines().map(parse);
    shown.lines().map(parse).all(|(label, numbers)| {
        let found =
            if label.is_empty() { printed.next() } else { printed.find(|line| line.0 == label) };
        let largest = numbers.iter().fold(1e-2, |largest, x| x.abs().max(largest));
        let agrees = |(shown, found): (&f64, f64)| match label.contains(&"error") {
            // Errors and estimates are shown as examples of their size.
            true => (0.3..3.0).contains(&(found / shown)),
            false => (found - shown).abs() <= 1e-4 * largest,
        };
        found.is_some_and(|(_, found)| {
            found.len() == numbers.len() && numbers.iter().zip(found).all(agrees)
        })
    })
}

#[test]
fn a_number_in_the_wrong_place_does_not_pass() {
    let printed = "area 2\nvolume 3\nmatrix\n 1 0\n 0 5\n";
    assert!(is_printed("volume 3\nmatrix\n 1 0\n 0 5\n", printed));
    for shown in ["volume 2", "matrix\n 0 5\n 1 0", "matrix\n 5 0\n 0 1", "matrix\n 1", "energy 3"]
    {
        assert!(!is_printed(shown, printed), "{shown}");
    }
}

#[test]
fn every_example_runs_and_prints_the_numbers_shown() {
    let (root, folder) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join(".."), tempfile::tempdir().unwrap());
    fs::create_dir(folder.path().join("data")).unwrap();
    for file in ["data/water.pqr", "data/probes.csv", "data/gear.obj", "data/plates.obj"] {
        fs::copy(root.join(file), folder.path().join(file)).unwrap();
    }
    let pages = ["docs/problems.md", "docs/conditions.md"];
    let page = pages.map(|page| fs::read_to_string(root.join(page)).unwrap()).concat();
    let page = page.replace("\\\n", " ");
    let examples: Vec<&str> = page.split("```console\n$ layerpot ").skip(1).collect();
    assert!(examples.len() >= 10);
    for example in examples {
        let (line, shown) = example.split_once("```").unwrap().0.split_once('\n').unwrap();
        let output = command(line).current_dir(&folder).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{line}: {output:?}");
        let printed = String::from_utf8(output.stdout).unwrap();
        assert!(is_printed(shown, &printed), "{line}:\n{printed}");
    }
}
