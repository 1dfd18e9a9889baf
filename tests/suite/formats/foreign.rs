use casteljau::formats::{read, read_from};

#[test]
fn a_format_that_is_not_read_is_named_by_its_content_or_its_extension() -> std::io::Result<()> {
    let iges = format!(
        "{:72}S      1\n{:72}G      1\n",
        "A wing", "1H,,1H;,4Hwing,"
    );
    let stl = [&[0; 80][..], &1u32.to_le_bytes(), &[7; 50]].concat();
    for (bytes, name) in [
        (
            iges.as_bytes(),
            "the IGES format (export it as STEP) is not supported",
        ),
        (b"3D Geometry File Format       70\x01\0\0\0", "3DM"),
        (b"  0\r\nSECTION\r\n  2\r\nHEADER\r\n", "DXF"),
        (b"999\nmade by hand\n0\nSECTION\n2\nENTITIES\n", "DXF"),
        (b"solid cube\n facet normal 0 0 1\n", "STL"),
        (&stl, "STL"),
        (b"%PDF-1.7\n1 0 obj\n", "PDF"),
    ] {
        let message = read_from(bytes, None).unwrap_err().to_string();
        assert!(message.contains(name), "{message}");
    }
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("part.SLDPRT");
    std::fs::write(&path, [1, 0, 2])?;
    assert!(
        read(&path)
            .unwrap_err()
            .to_string()
            .contains("part.SLDPRT: the SolidWorks format")
    );
    // What can be read still is, under any name.
    std::fs::write(&path, "1 0 0\n0 0\n1 1\n")?;
    assert!(read(&path).is_ok());
    Ok(())
}
