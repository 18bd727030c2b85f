use std::fs;
use std::io::Write;

use layerpot_formats::*;

use crate::with_file;

#[test]
fn a_draft_that_fails_or_is_dropped_leaves_the_old_file_alone() {
    with_file("old.csv", "old", |path| {
        assert!(
            Draft::write(path, |out| out
                .write_all(b"half")
                .and(Err(std::io::Error::other("full"))))
            .is_err()
        );
        Draft::check(path).unwrap();
        assert_eq!(
            (fs::read(path).unwrap(), fs::read_dir(path.parent().unwrap()).unwrap().count()),
            (b"old".into(), 1)
        );
        Draft::write(path, |out| out.write_all(b"new")).unwrap().commit().unwrap();
        assert_eq!(fs::read(path).unwrap(), b"new");
    });
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through_even_if_it_leads_to_no_file_yet() {
    with_file("other", "", |other| {
        let [link, target, circle] =
            ["link", "target", "circle"].map(|name| other.with_file_name(name));
        std::os::unix::fs::symlink("target", &link).unwrap();
        assert!(is_same_file(&link, &target) && !is_same_file(&link, other));
        Draft::write(&link, |out| out.write_all(b"new")).unwrap().commit().unwrap();
        assert!(link.is_symlink() && fs::read(&target).unwrap() == b"new");
        std::os::unix::fs::symlink("circle", &circle).unwrap();
        assert!(Draft::check(&circle).unwrap_err().cause.contains("circle"));
    });
}
