// The line to Melos Live, and a voice that sings what comes down it.
//
// Start the engine with:  melos serve --osc 127.0.0.1:9001,ahead=0.1
// It then sends each message a tenth of a second early, in a bundle stamped with the time at which it is due.
// The stamp is handed on to the server, so a busy interpreter does not move a note.
//
//   m = "/path/to/melos.scd".load.value(host: "127.0.0.1", enginePort: 9000, ownPort: 9001);
//   m.tell(\main, \say, "Bonjour, tout le monde.");       any control or command, for any voice
//   m.on(\main, \word, { |wait, word| word.postln });     any message; wait is the seconds until it is due
//   m.listen('/melos/take', { |wait, name| name.postln });  the same, for a whole address
//   m.sing(\main, -0.5);                                  a Synth that follows it, panned; boot the server first
//   m.watch({ |status| status.postln });                  whether the engine answers, and what it refuses
//   m.hangUp;                                             Cmd-period does this too

// A note lasts `hold` seconds from the last `t_renew`, so it ends even if the engine has gone.
SynthDef(\melos, { |out = 0, pitch = 60, level = 0, hold = 0, t_note = 0, t_renew = 0, amp = 0.7, pan = 0,
	heard = 1, shift = 0|
	var loudness = (level * heard * (Sweep.kr(t_renew) < hold)).lag(0.03, 0.12);
	var mouth = EnvGen.kr(Env([0.2, 0.2, 1, 0.6], [0.01, 0.04, 0.3]), t_note);
	var source = Saw.ar(pitch.lag(0.015).midicps);
	var chest = LPF.ar(source, 500);
	var vowel = BPF.ar(source, 300 + (450 * mouth), 0.25) + BPF.ar(source, TRand.kr(900, 2100, t_note).lag(0.06), 0.12);
	Out.ar(out, Pan2.ar(2 * (chest + vowel) * mouth * loudness * amp.lag(0.05), (pan + shift.lag(0.05)).clip2(1)));
}).add;

{ |host = "127.0.0.1", enginePort = 9000, ownPort = 9001|
	var engine = NetAddr(host, enginePort), responders = List[], synths = List[], routines = List[];
	var tell, listen, on, sing, watch, hangUp;

	tell = { |voice, name ... values| engine.sendMsg("/melos/%/%".format(voice, name), *values) };

	listen = { |address, action|
		var responder = OSCFunc({ |message, time|
			// A plain message, or a stamp from a computer whose clock is wrong, is played at once.
			var wait = time - thisThread.seconds;
			action.value(if(wait.inclusivelyBetween(0, 2)) { wait } { 0 }, *message[1..]);
		}, address, NetAddr(host, nil), ownPort);
		responders.add(responder);
		responder
	};

	on = { |voice, name, action| listen.("/melos/%/%".format(voice, name), action) };

	sing = { |voice, pan, out|
		var server = Server.default, synth = Synth(\melos, [pan: pan, out: out]), living = false;
		// The synth may be freed while the bundle waits in the server, which would post that as a failure.
		var set = { |wait ... controls| server.sendBundle(if(wait > 0.002) { wait }, ['/error', -1], synth.setMsg(*controls)) };
		var begin = { |wait, pitch, level, hold| set.(wait, \pitch, pitch, \level, level, \hold, hold, \t_note, 1, \t_renew, 1) };
		var end = { |wait| living = false; set.(wait, \hold, 0) };

		// A written syllable starts its note. A living one starts with an onset, and the syllable ends it.
		on.(voice, \syllable, { |wait, pitch, duration, velocity|
			if(living) { end.(wait) } { begin.(wait, pitch, velocity, duration) }
		});
		on.(voice, \onset, { |wait, pitch, velocity| living = true; begin.(wait, pitch, velocity, 0.5) });
		on.(voice, \pitch, { |wait, pitch| set.(wait, \pitch, pitch, *if(living, [\t_renew, 1], [])) });
		on.(voice, \cut, end);
		// The mixer's level is in each note's velocity already. This makes a mute act in mid-note.
		on.(voice, \mix, { |wait, gain, shift| set.(wait, \heard, gain.sign, \shift, shift) });
		synths.add(synth);
		synth
	};

	watch = { |action|
		var answered = false, status;
		var report = { |news| if(news != status) { action.value(status = news) } };
		listen.('/melos/pong', { answered = true; report.("Connected") });
		listen.('/melos/error', { |wait, why| action.value(why.asString) });
		routines.add(Routine {
			loop {
				answered = false;
				engine.sendMsg('/melos/ping');
				1.wait;
				if(answered.not) { report.("No answer. Start: melos serve --osc 127.0.0.1:%,ahead=0.1".format(ownPort)) };
			}
		}.play(SystemClock));
	};

	hangUp = {
		[responders, synths].do { |things| things.do(_.free).clear };
		routines.do(_.stop).clear;
	};

	if(thisProcess.openUDPPort(ownPort).not) {
		Error("UDP port % is in use. Close the program that holds it, such as Max or Pd.".format(ownPort)).throw
	};
	// Cmd-period frees the synths by itself.
	CmdPeriod.doOnce { synths.clear; hangUp.value };

	(
		tell: { |self ... message| tell.(*message) },
		on: { |self, voice, name, action| on.(voice, name, action) },
		listen: { |self, address, action| listen.(address, action) },
		sing: { |self, voice = \main, pan = 0, out = 0| sing.(voice, pan, out) },
		watch: { |self, action| watch.(action) },
		hangUp: hangUp
	)
}
