use casteljau::formats::InputFormat::Bpt;

use super::{assert_refused, read};

#[test]
fn degrees_m_n_give_m_plus_1_rows_of_n_plus_1_points() {
    let model = read(Bpt, "1\n1 2\n0 0 0\n1 0 1\n2 0 0\n0 1 0\n1 1 1\n2 1 0\n");
    let row = |y| vec![[0.0, y, 0.0], [1.0, y, 1.0], [2.0, y, 0.0]];
    assert_eq!(model.patches[0].rows(), [row(0.0), row(1.0)]);
}

#[test]
fn faults_name_their_line_patch_and_cause() {
    let square = "1 1\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n";
    assert_refused(
        Bpt,
        &[
            (
                "-1\n",
                "line 1: the count of patches must be a whole number",
            ),
            ("3 3\n0 0 0\n", "line 1: expected 1 number"),
            (
                &format!("2\n{square}"),
                "line 6: patch 1: the file ends, but its header counts 2",
            ),
            (
                &format!("1\n{square}{square}"),
                "line 7: the header counts 1 patches, but more",
            ),
            (
                &format!("2\n{square}1 1\n0 0\n"),
                "line 8: patch 1: expected 3 columns, found 2",
            ),
            (
                "1\n1 1\n0 0 inf\n",
                "line 3: patch 0: the number `inf` is not finite",
            ),
            ("1\n16 1\n", "line 2: patch 0: degree 16 is above 15"),
        ],
    );
}

#[test]
fn a_line_may_hold_several_points() {
    let apart = read(Bpt, "1\n1 1\n0 0 0\n1 0 0\n0 1 0\n1 1 2\n");
    assert_eq!(read(Bpt, "1\n1 1\n0 0 0  1 0 0\n0 1 0  1 1 2\n"), apart);
    assert_eq!(read(Bpt, "1\n1 1\n0 0 0  1 0 0  0 1 0  1 1 2\n"), apart);
    let surplus = "1\n1 1\n0 0 0  1 0 0  0 1 0\n1 1 2  3 3 3\n";
    assert_refused(
        Bpt,
        &[(
            surplus,
            "line 4: patch 0: expected 3 columns for each of up to 1 points, found 6",
        )],
    );
}

#[test]
fn newells_indices_count_from_one() {
    let points = String::from_iter((0..16).map(|i| format!("{}.0,{}.5,-1.25\n", i % 4, i / 4)));
    let text = |first: u32| format!("1\n{first},15,14,13,12,11,10,9,8,7,6,5,4,3,2,1\n16\n{points}");
    let model = casteljau::formats::read_from(text(16).as_bytes(), None).unwrap();
    let rows = model.patches[0].rows();
    assert_eq!(
        (rows[0][0], rows[0][1], rows[3][3]),
        ([3.0, 3.5, -1.25], [2.0, 3.5, -1.25], [0.0, 0.5, -1.25])
    );
    assert_refused(
        Bpt,
        &[
            (
                &text(0),
                "line 2: patch 0: index 0 is not among the 16 points",
            ),
            (&text(17), "index 17 is not among"),
            (
                &text(16).replace("\n16\n", "\n17\n"),
                "line 19: the file ends, but its header counts 17 points",
            ),
            (
                &text(16).replace("\n16\n", "\n99999999\n"),
                "line 3: the number of control points",
            ),
        ],
    );
}
