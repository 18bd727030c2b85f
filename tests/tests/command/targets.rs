//! Files of targets, and the values and warnings that the command gives for them.

use std::fs;

use crate::helpers::*;

#[test]
fn targets_are_read_in_any_usual_spelling_and_written_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let (targets, values) = (folder.path().join("t.csv"), folder.path().join("v.csv"));
    let line = format!(
        "solve --case sphere --h 1/10 --targets '{}' --values '{}'",
        targets.display(),
        values.display()
    );
    let answer = |text: &[u8]| {
        fs::write(&targets, text).unwrap();
        let (status, _, stderr) = run(&line);
        (status, stderr, fs::read_to_string(&values).unwrap())
    };
    let clean = answer(b"0.5,0.25,0\n2,0,0\n").2;
    assert!(
        clean.starts_with("x,y,z,u,ux,uy,uz,inside\n0.5,0.25,0,")
            && clean.ends_with(",1\n2,0,0,,,,,0\n"),
        "{clean}"
    );
    let utf16: Vec<u8> =
        "\u{feff}0.5\t0.25\t0\r\n2\t0\t0".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for text in [
        &utf16[..],
        b"My probes\n\nname;Z;X (m);Y\na;0;0,5;0,25\nb;0;2;0",
        b"# x y z\n 5D-1  .25 0\r2 0 0",
    ] {
        let (status, stderr, written) = answer(text);
        assert_eq!((status, written), (Some(0), clean.clone()), "{stderr}");
    }
    for (text, cause) in [
        ("1,2,3\n1,2", "line 2"),
        ("1,2,nan", "finite"),
        ("1,2,3\n#N/A,2,3", "#N/A"),
        ("1,2,3\n1,2,x3", "'x3'"),
        ("1 2 3 4", "header"),
        ("1;1,234;1.5", "ambiguous"),
    ] {
        let (status, stderr, written) = answer(text.as_bytes());
        assert!(
            status == Some(2) && stderr.contains(cause) && written == clean,
            "{text}: {stderr}"
        );
    }
    assert_eq!(answer(b"").2, "x,y,z,u,ux,uy,uz,inside\n");
}

#[test]
fn the_command_says_that_the_field_at_a_sharp_tip_is_not_settled() {
    let folder = tempfile::tempdir().unwrap();
    let solve = |target: &str, accuracy: &str| {
        fs::write(folder.path().join("t.csv"), target).unwrap();
        let line = format!(
            "solve --side exterior --surface 100*(x^2+y^2)+z^2-1 --ambient -z --condition charge=0 \
             {accuracy} --targets t.csv --values v.csv --json"
        );
        let (status, stdout, stderr) = outcome(command(&line).current_dir(&folder));
        assert_eq!(status, Some(0), "{stderr}");
        let values = fs::read_to_string(folder.path().join("v.csv")).unwrap();
        let field: f64 = values.lines().nth(1).unwrap().split(',').nth(6).unwrap().parse().unwrap();
        let result: serde_json::Value = serde_json::from_str(&stdout).unwrap();
        (field.abs(), result["targets_estimate"].clone(), stderr)
    };
    // At the tip of a conducting spheroid, the field is 1/N times that far away.
    let exact = layerpot_exact::ellipsoid_depolarisation([0.1, 0.1, 1.0])[2].recip();
    let (field, estimate, warnings) = solve("0,0,1\n", "--tol 3e-2");
    let error = (exact / field - 1.0).abs();
    assert!(error > 0.1 && number(&estimate["gradient"]) > error, "{field} {estimate}");
    assert!(warnings.contains("the gradient at the targets is not settled"), "{warnings}");

    let (_, estimate, warnings) = solve("0.5,0,0.5\n", "--tol 3e-2");
    assert!(number(&estimate["u"]) < 3e-2 && warnings.is_empty(), "{estimate} {warnings}");
    assert!(solve("0,0,1\n", "--h 0.02").1.is_null());
}
