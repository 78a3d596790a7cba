from tests.support.jack import MidiPeer
from tests.support.waiting import wait_for


def test_it_answers_once_ready_and_ends_quietly(serve, osc):
    server = serve("--osc", f"{osc.address},numbers", "--lang", "fr")
    server.send("/melos/ping")
    server.send("/melos/alto/say", "Bonjour")
    server.osc.wait("/melos/alto/done")
    assert server.osc.at("/melos/pong") and server.osc.syllables("alto") == ["Bon", "jour"]
    assert len(osc.wait("/melos/alto/syllable/pitch", 2)) == 2
    assert server.close() == 0 and not server.errors and server.output == [server.ready]


def test_a_refusal_reaches_the_terminal_without_its_escapes(serve):
    server = serve()
    server.send("/melos/style", "\x1b[2Jnone")
    assert server.osc.wait("/melos/error") and wait_for(lambda: server.errors)[0].isprintable()


def test_a_show_loops_a_file_that_lies_beside_it(serve, tmp_path):
    (tmp_path / "poem.txt").write_bytes("Été".encode("cp1252"))
    (tmp_path / "show.toml").write_text(
        '[controls]\ntempo = 8\nlang = "fr"\n[voices.main]\ntext = "Oui"\n'
        '[voices.alto]\nfile = "poem.txt"\nloop = true\nkey = 70\nrange = 0\n'
    )
    server = serve("--config", tmp_path / "show.toml")
    assert {message.args[0] for message in server.osc.wait("/melos/alto/syllable", 6)} == {70}
    assert server.osc.syllables("alto")[:4] == ["É", "té"] * 2 and server.osc.syllables() == ["Oui"]


def test_devices_lists_real_ports_without_the_drivers_noise(melos, jack, closing):
    closing(MidiPeer(jack))
    process = melos("devices", env=jack.env)
    assert process.finish() == 0 and not process.errors
    assert "  Peer:synth" in process.output and any("system (JACK" in line for line in process.output)
