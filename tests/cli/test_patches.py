from melos_live.cli.main import run
from melos_live.resources import PATCHES


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("[!.]*") if path.is_file()}


def test_every_patch_is_copied_into_a_new_folder(tmp_path, capsys):
    folder = tmp_path / "my show" / "pièces"
    assert run(["patches", str(folder)]) == 0
    assert contents(folder).items() >= contents(PATCHES).items()
    for released in ("performance", "melos.receive", "melos.synth~"):
        assert (folder / "max" / f"{released}.maxpat").is_file()
    assert {path.name for path in folder.iterdir()} == {"README.md", "live", "max", "pd", "supercollider"}
    assert str(folder / "README.md") in capsys.readouterr().out


def test_an_edited_patch_is_kept_and_a_missing_one_comes_back(tmp_path, capsys):
    run(["patches", str(tmp_path)])
    (tmp_path / "pd" / "performance.pd").write_text("mine")
    (tmp_path / "README.md").unlink()
    capsys.readouterr()
    assert run(["patches", str(tmp_path)]) == 0
    kept, copied = capsys.readouterr().out.splitlines()
    assert "performance.pd" in kept and copied.startswith("Copied 1 of")
    assert (tmp_path / "pd" / "performance.pd").read_text() == "mine"


def test_a_file_in_place_of_the_folder_is_refused_in_one_line(tmp_path, capsys):
    (tmp_path / "notes").write_text("mine")
    assert run(["patches", str(tmp_path / "notes")]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert "Cannot write" in line
    assert (tmp_path / "notes").read_text() == "mine"
