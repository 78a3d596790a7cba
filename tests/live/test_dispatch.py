from melos_live.live import events
from tests.live.fakes import Recorder


def onsets(port):
    return [
        (round(at, 3), round(e.time, 3)) for at, e in port.arrivals if isinstance(e, events.SyllableEvent)
    ]


def test_each_port_gets_the_music_at_its_own_time(engine, clock, heard):
    early, late = Recorder(engine, ahead=0.2), Recorder(engine, ahead=-0.05)
    engine.say("One two")
    clock.advance(5)
    assert onsets(early) == [(0, 0.2), (0.25, 0.45)]
    assert onsets(heard) == [(0.2, 0.2), (0.45, 0.45)]
    assert onsets(late) == [(0.25, 0.2), (0.5, 0.45)]


def test_the_lead_goes_with_the_port_that_wanted_it(engine, clock, heard):
    engine.detach(Recorder(engine, ahead=0.2))
    engine.say("One")
    clock.advance(1)
    assert onsets(heard) == [(0, 0)]


def test_panic_does_not_wait_for_delayed_notes(engine, clock, heard):
    Recorder(engine, ahead=0.5)
    engine.say("One two three four")
    clock.advance(0.6)
    engine.send("main", "panic")
    assert heard.of(events.ReleaseEvent) and isinstance(heard.arrivals[-1][1], events.PanicEvent)
    clock.advance(5)
    assert heard.said == [(0.5, "One")]


def test_a_port_that_leaves_has_its_note_ended(engine, clock, heard):
    engine.say("One two")
    clock.advance(0.1)
    engine.detach(heard)
    clock.advance(5)
    assert heard.arrivals[-1] == (0.1, events.ReleaseEvent("main", 0.1, cut=True))


def test_a_failing_port_stops_no_other(engine, clock):
    class Broken:
        ahead = 0.0

        def handle(self, event):
            raise OSError("unplugged")

    engine.attach(Broken())
    heard = Recorder(engine)
    engine.say("One two")
    clock.advance(5)
    assert heard.said == [(0, "One"), (0.25, "two")]
    assert len(heard.errors) == 1 and "unplugged" in heard.errors[0]


def test_after_a_stall_the_text_goes_on_without_a_burst(engine, clock, heard):
    engine.say("One two three four")
    clock.advance(0.3)
    clock.stall(9.7)
    clock.advance(5)
    assert heard.said == [(0, "One"), (0.25, "two"), (10, "three"), (10.25, "four")]
    assert len([at for at, e in heard.arrivals if at == 10 and isinstance(e, events.PitchEvent)]) == 1
    assert len(heard.of(events.ReleaseEvent)) == 4


def test_a_stall_sends_no_burst_to_a_delayed_port_either(engine, clock):
    late = Recorder(engine, ahead=-1)
    engine.say("One two three four")
    clock.advance(0.6)
    clock.stall(9.4)
    clock.advance(5)
    assert onsets(late) == [(11, 10)]


def test_slight_lateness_does_not_add_up(engine, clock, heard):
    engine.say("One two three four")
    clock.advance(0.24)
    clock.stall(0.03)
    clock.advance(5)
    assert onsets(heard) == [(0, 0), (0.27, 0.25), (0.5, 0.5), (0.75, 0.75)]
