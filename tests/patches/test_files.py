"""What can be checked without running a patch."""

import json
import shutil
from itertools import combinations

import pytest
from py2max import Patcher
from py2max.lint import lint
from py2max.m4l import M4L_DEVICE_HEIGHT_PX, unpack_amxd

from melos_live.resources import PATCHES
from tests.patches.max_model import patcher_in
from tests.patches.sources import DEVICE, HELP, MAX, PACKAGE, PD, max_canvases, pd_canvases
from tools.patches.files import generated


def each(paths):
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.name)


def overlapping(boxes, key):
    def overlap(first, second):
        return all(
            first[axis] < second[axis] + second[axis + 2] and second[axis] < first[axis] + first[axis + 2]
            for axis in (0, 1)
        )

    shown = [box for box in boxes if key in box]
    return [pair for pair in combinations(shown, 2) if overlap(pair[0][key], pair[1][key])]


def findings_in(patcher, folder):
    """py2max lints only the top of a file, so each subpatcher is saved as a file of its own."""
    (folder / "part.maxpat").write_text(json.dumps({"patcher": patcher}), encoding="utf-8")
    findings = lint(Patcher.from_file(folder / "part.maxpat"))
    inside = [entry["box"]["patcher"] for entry in patcher["boxes"] if "patcher" in entry["box"]]
    return [*map(str, findings), *(finding for part in inside for finding in findings_in(part, folder))]


def test_the_generated_files_are_up_to_date():
    stale = [name for name, content in generated().items() if (PATCHES / name).read_bytes() != content]
    assert stale == [], "run: python -m tools.patches"


@each(MAX)
def test_a_max_patch_passes_lint_with_no_warning(path, tmp_path):
    for part in PACKAGE.glob("patchers/*"):
        shutil.copy(part, tmp_path)
    assert findings_in(patcher_in(path), tmp_path) == []


def test_lint_would_notice_an_object_that_max_lacks(tmp_path):
    odd = json.loads(json.dumps(patcher_in(DEVICE)).replace('"xbendout"', '"OSC-route"'))
    assert "W-UNKNOWN-OBJECT" in "".join(findings_in(odd, tmp_path))


@each(MAX)
def test_max_sends_have_receivers_and_bpatchers_match_their_files(path):
    boxes = [box for canvas in max_canvases(path) for box in canvas.boxes]
    objects = [box["text"].split() for box in boxes if box["maxclass"] == "newobj"]
    sends, receives = ({words[1] for words in objects if words[0] == kind} for kind in "sr")
    assert sends == receives
    for box in (box for box in boxes if box["maxclass"] == "bpatcher"):
        inside = [part["maxclass"] for part in next(max_canvases(PACKAGE / "patchers" / box["name"])).boxes]
        assert (box["numinlets"], box["numoutlets"]) == (inside.count("inlet"), inside.count("outlet"))


def test_every_part_of_the_max_package_has_a_help_file():
    home = json.loads((PACKAGE / "package-info.json").read_text(encoding="utf-8"))["homepatcher"]
    assert {path.name for path in PACKAGE.glob("patchers/*")} == {
        home,
        *(f"{path.stem}.maxpat" for path in HELP),
    }


def test_the_device_is_a_midi_effect_that_stands_alone_and_can_be_automated():
    assert unpack_amxd(DEVICE.read_bytes())[1] == "midi_effect"
    boxes = [box for canvas in max_canvases(DEVICE) for box in canvas.boxes]
    assert "bpatcher" not in {box["maxclass"] for box in boxes}
    for left, top, width, height in (box["presentation_rect"] for box in boxes if "presentation_rect" in box):
        assert left + width <= patcher_in(DEVICE)["devicewidth"] and top + height <= M4L_DEVICE_HEIGHT_PX
    parameters = [
        box["saved_attribute_attributes"]["valueof"] for box in boxes if box.get("parameter_enable")
    ]
    automated = [it["parameter_longname"] for it in parameters if not it.get("parameter_invisible")]
    assert {"Text", "Style", "Mood", "Morph"} <= set(automated)
    assert len({it["parameter_longname"] for it in parameters}) == len(parameters)


@each(PD + MAX)
def test_no_box_covers_another(path):
    for canvas in (pd_canvases if path in PD else max_canvases)(path):
        assert overlapping(canvas.boxes, "patching_rect") == []
        assert overlapping(canvas.boxes, "presentation_rect") == []
