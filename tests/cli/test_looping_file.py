"""A real `serve` loops a file that changes under it."""

import os
import signal
import time

import pytest

from tests.documents.test_watched import docx, replace
from tests.support.waiting import wait_for

pytestmark = pytest.mark.slow


def looping(serve, path, **options):
    show = path.with_name("show.toml")
    show.write_text(
        f'[controls]\ntempo = 4\nloop = true\nlang = "en"\n[voices.main]\nfile = "{path.name}"\n'
        '[voices.alto]\ntext = "Row on and on"\n'
    )
    server = serve("--config", show, **options)
    wait_for(lambda: "Old" in server.osc.syllables())
    return server


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="needs SIGSTOP")
def test_every_voice_plays_on_while_a_long_document_is_parsed(serve, tmp_path):
    """The process that parses it is held still, so the test depends on no speed."""
    (tmp_path / "sitecustomize.py").write_text(
        "import os, signal, sys\n"
        "def hold(event, arguments):\n"
        "    if event == 'import' and arguments[0].endswith('documents.word') and os.path.exists(ARMED):\n"
        "        open(ARMED, 'w').write(str(os.getpid()))\n"
        "        os.kill(os.getpid(), signal.SIGSTOP)\n"
        f"ARMED = {str(tmp_path / 'parser')!r}\nsys.addaudithook(hold)\n"
    )
    path, parser = tmp_path / "poem.docx", tmp_path / "parser"
    path.write_bytes(docx(["Old"]))
    paths = filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")])
    server = looping(serve, path, env={"PYTHONPATH": os.pathsep.join(paths)})
    parser.touch()
    replace(path, docx(["New words come in with the tide."] * 2000))
    held = int(wait_for(parser.read_text, "a process to parse it"))
    try:
        for voice in ("main", "alto"):
            server.osc.wait(f"/melos/{voice}/syllable", len(server.osc.syllables(voice)) + 3)
        assert set(server.osc.syllables()) == {"Old"}
    finally:
        os.kill(held, signal.SIGCONT)
    wait_for(lambda: "New" in server.osc.syllables())
    assert server.close() == 0 and not server.errors


@pytest.mark.parametrize("meanwhile", [None, b"", docx(["Half"])[:99]], ids=["missing", "empty", "damaged"])
def test_a_file_that_is_away_is_reported_once_and_the_loop_goes_on(serve, tmp_path, meanwhile):
    path = tmp_path / "poem.txt"
    path.write_text("Old")
    server = looping(serve, path)
    path.unlink() if meanwhile is None else replace(path, meanwhile)
    server.osc.wait("/melos/error")
    time.sleep(2.5)
    replace(path, b"New")
    wait_for(lambda: "New" in server.osc.syllables())
    assert server.close() == 0
    (line,) = server.errors
    assert "poem.txt" in line
