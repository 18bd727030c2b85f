use layerpot_formats::*;

use crate::{gzip, read_targets, with_file};

const POINTS: [[f64; 3]; 2] = [[1.5, 0.0, -1.0], [2.0, 0.5, 0.25]];

/// A head, and rows in which X, Y and Z stand for the coordinates.
pub fn table(head: &str, row: &str) -> String {
    let row = |[x, y, z]: [f64; 3]| {
        row.replace('X', &format!("{x:?}"))
            .replace('Y', &format!("{y:?}"))
            .replace('Z', &format!("{z:?}"))
    };
    format!("{head}\n{}\n", POINTS.map(row).join("\n"))
}

fn read(text: &str) -> Result<(Vec<[f64; 3]>, Vec<String>), FileError> {
    with_file("t.csv", text, read_targets)
}

#[test]
fn a_table_with_no_rows_brings_a_note() {
    for text in ["", "x,y,z\n"] {
        assert!(read(text).unwrap().1.concat().contains("no points"));
    }
}

#[test]
fn columns_are_found_by_any_usual_name_in_any_order() {
    let tables = [
        ("z_m,x_m,y_m", "Z,X,Y"),
        ("id;Y [mm];X [mm];Z [mm]", "7;Y;X;Z"),
        ("Z [mm] Y [mm] X [mm]", "Z Y X"),
        ("\"u\",\"Points:0\",\"Points:1\",\"Points:2\"", "7,X,Y,Z"),
        ("U:0,U:1,U:2,Points_2,Points_1,Points_0", "7,8,9,Z,Y,X"),
        ("node, z-coordinate, y-coordinate, x-coordinate, x-velocity", "1, Z, Y, X, 9"),
        ("vx,vy,vz,PosZ,PosY,PosX", "7,8,9,Z,Y,X"),
        ("x3,x1,x2", "Z,X,Y"),
        ("b_z,b_y,b_x", "Z,Y,X"),
        ("u_x,u_y,u_z,x,y,z", "7,8,9,X,Y,Z"),
        ("note,x,y,z", "\"a, \"\"b\"\"\nc\",X,Y,Z"),
        ("note, x, y, z, more", "a, X, Y, Z, \"b, c\""),
        (",0,1,2", "7,X,Y,Z"),
        ("# x y z in metres", "X Y Z"),
        ("# the x y z of each probe\n# x y z values only", "X,Y,Z"),
        ("# id z y x", "7,Z,Y,X"),
        ("", "probe X Y Z"),
    ];
    for (head, row) in tables {
        let text = table(head, row);
        assert_eq!(
            read(&text).unwrap_or_else(|e| panic!("{text}{e}")),
            (POINTS.into(), vec![]),
            "{text}"
        );
        assert_eq!(with_file("t.csv.gz", gzip(&text), read_targets).unwrap().0, POINTS);
    }
}

#[test]
fn a_line_that_might_be_a_row_is_left_out_only_with_a_note() {
    let tables = [
        ("0,1,2", "X,Y,Z", "line 1 counts from 0"),
        ("x,y,z\nmm,mm,mm", "X,Y,Z", "line 2 is taken for a title"),
        ("Probes x y z in the wake", "X Y Z", "line 1 is taken for a title"),
        ("T,a_z,a_y,a_x", "7,Z,Y,X", "columns 4, 3, 2"),
    ];
    for (head, row, note) in tables {
        let (points, notes) = read(&table(head, row)).unwrap();
        assert!(points == POINTS && notes.concat().contains(note), "{head}: {notes:?}");
    }
    let (points, notes) = read("0,1,2\n3,4,5\n").unwrap();
    assert!(points.len() == 2 && notes[0].contains("taken for a row"));
}

#[test]
fn a_bad_first_row_or_an_ambiguous_header_is_named_by_its_line() {
    let tables = [
        ("name,x,y,z\na,n/a,0.5,0.25", "b,X,Y,Z", 2),
        ("x,y,z\nn/a,n/a,n/a", "X,Y,Z", 2),
        ("n/a,0.5,none", "X,Y,Z", 1),
        ("x_m,y_mm,z_m", "X,Y,Z", 1),
        ("pos_x,pos_y,pos_z,point_x", "X,Y,Z,9", 1),
        ("# z y x in metres", "Z Y X", 1),
        ("# the x y z", "7 X Y Z", 2),
    ];
    for (head, row, line) in tables {
        assert_eq!(read(&table(head, row)).map_err(|error| error.line), Err(Some(line)), "{head}");
    }
}

#[test]
fn a_summary_row_is_left_out_if_its_numbers_bear_it_out_and_is_always_noted() {
    let endings = [
        ("Total,3.5,0.5,-0.75", 2, "line 4 is a summary"),
        ("Grand total,3.50,0.50,-0.75\nAverage,1.75,0.25,-0.38", 2, "like 1 more"),
        ("MIN,1.5,0,-1\nMAX,2,0.5,0.25", 2, "left out"),
        ("Итого,3.5,0.5,-0.75", 2, "left out"),
        ("Wake Total,3.5,0.5,-0.75\nb,1,1,1\nSubtotal,1,1,1", 3, "like 1 more"),
        ("Subtotal,3.5,0.5,-0.75\nTotal,7,1,-1.5", 2, "like 1 more"),
        ("Total,,,7", 2, "left out"),
        ("Count: 2 points", 2, "left out"),
        ("max,9,9,9", 3, "has the label of a summary"),
        ("c,0.5,0.25,1\n,4,0.75,0.25", 4, "line 5 is the sum"),
    ];
    for (ending, count, note) in endings {
        let (points, notes) = read(&(table("name,x,y,z", "a,X,Y,Z") + ending)).unwrap();
        assert!(points.len() == count && notes.concat().contains(note), "{ending}: {notes:?}");
    }
    for text in
        ["1,0,0\n0,1,0\n0,0,1\n1,1,1\n", "name,x,y,z\na,1,2,3\nprobe of total pressure,4,5,6\n"]
    {
        assert_eq!(read(text).unwrap().1, [""; 0], "{text}");
    }
}
