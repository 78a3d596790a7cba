from contextlib import ExitStack

import pytest

from melos_live.errors import InputError
from melos_live.formats.atomic import FileHeld, replacing
from tests.support.held import held_open


def test_an_interrupted_write_leaves_the_old_file_and_no_draft(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_the_longest_name_leaves_room_for_its_draft(tmp_path):
    path = tmp_path / ("a" * 250 + ".txt")
    with replacing(path) as draft:
        draft.write_text("new")
    assert path.read_text() == "new" and list(tmp_path.iterdir()) == [path]


def test_a_folder_in_the_way_is_named(tmp_path):
    (tmp_path / "a.txt").mkdir()
    with pytest.raises(InputError, match=r"Cannot write .*a\.txt"), replacing(tmp_path / "a.txt"):
        pass
    assert len(list(tmp_path.iterdir())) == 1


def test_a_file_that_stays_open_elsewhere_is_named_and_left_whole(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("old")
    with held_open(path), pytest.raises(FileHeld, match="another program"), replacing(path) as draft:
        draft.write_text("new")
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("scanned", ["the file", "the draft"])
def test_a_program_that_only_glances_at_a_file_is_waited_for(tmp_path, scanned):
    path = tmp_path / "a.txt"
    path.write_text("old")
    with ExitStack() as scanner, replacing(path) as draft:
        draft.write_text("new")
        scanner.enter_context(held_open(path if scanned == "the file" else draft, on_waiting=scanner.close))
    assert path.read_text() == "new" and list(tmp_path.iterdir()) == [path]
