//! Replacing a file that is already there.

use crate::desk::Desk;

#[test]
#[cfg(unix)]
fn a_link_and_permissions_are_kept() {
    use std::fs::{Permissions, metadata, set_permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let desk = Desk::with(r"Text.\bye");
    desk.write("public/other", "");
    symlink("public/doc.pdf", desk.path("doc.pdf")).unwrap();
    desk.rjtex(&["doc"]).succeeds();
    set_permissions(desk.path("public/doc.pdf"), Permissions::from_mode(0o600)).unwrap();
    desk.rjtex(&["doc"]).succeeds();
    assert!(desk.path("doc.pdf").is_symlink());
    assert_eq!(metadata(desk.path("public/doc.pdf")).unwrap().permissions().mode() & 0o777, 0o600);

    // A link that came with an untrusted document could lead anywhere.
    desk.write("public/doc.pdf", "precious");
    desk.rjtex(&["--untrusted", "doc"]).succeeds();
    assert_eq!(desk.text("public/doc.pdf"), "precious");
}

#[test]
#[cfg(windows)]
fn a_file_that_a_viewer_holds_is_named_and_left_whole() {
    use std::os::windows::fs::OpenOptionsExt;

    const SHARED_FOR_READING: u32 = 1;
    let desk = Desk::with(r"Text.\bye");
    desk.write("doc.pdf", "the earlier file");
    let viewer = std::fs::File::options().read(true).share_mode(SHARED_FOR_READING).open(desk.path("doc.pdf")).unwrap();
    desk.rjtex(&["doc"]).fails().says("doc.pdf").says("close it there");
    assert_eq!((desk.text("doc.pdf"), desk.list(".").len()), ("the earlier file".into(), 3));
    drop(viewer);
    desk.rjtex(&["doc"]).succeeds();
}

#[test]
fn japanese_names_serve_for_folders_and_files() {
    let desk = Desk::with("");
    desk.write("原稿 一/表紙.tex", r"\nopagenumbers\input 本文 \bye");
    desk.write("本文.tex", "能書き");
    desk.rjtex(&["--output-directory=出力", desk.path("原稿 一/表紙.tex").to_str().unwrap()]).succeeds();
    std::fs::rename(desk.path("出力/表紙.pdf"), desk.path("doc.pdf")).unwrap();
    assert_eq!(desk.pdf_lines("doc.pdf"), ["能書き"]);
}
