// A panel to perform with: text, a style morph, the main controls, harmony, clips, scenes, and four voices with a mixer.
//
// 1. In a terminal:  melos serve --osc 127.0.0.1:9001,ahead=0.1
// 2. Here: Language > Evaluate File. Type a sentence and press Enter.
//
// ~panel holds the controls by name: ~panel[\tempo].valueAction = 0.75 moves one from code or from a MIDIdef.

(
var connect = (thisProcess.nowExecutingPath.dirname +/+ "melos.scd").load;
var voices = #[main, alto, tenor, bass];
var styles = "neutral advert conversation journal lecture political radio sermon sport bdl kathleen ljspeech slt anger joy fear sadness boredom disgust actor eager gruff solemn swooping".split($ );
var moods = "off anger joy fear sadness boredom disgust".split($ );
var scales = "off major minor dorian pentatonic whole-tone harmonic-minor melodic-minor phrygian lydian mixolydian locrian minor-pentatonic blues hirajoshi octatonic chromatic quarter-tone auto".split($ );
var languages = "auto fr en de es it nl ru".split($ );
var compassMenu = "off soprano alto tenor bass violin viola cello".split($ );
var partMenu = "off double soprano alto tenor bass chords".split($ );
var answerMenu = "off echo words text memory".split($ );
var soundMenu = "synth speech natural source pluck bell pad off".split($ );
var roots = "C C# D Eb E F F# G Ab A Bb B".split($ );
// An answer may have left the engine before a move reached it, and would undo that move. So a control that was
// moved follows no answer for this many seconds, or until the panel itself asks again.
var held = 2;
var ranges = [
	tempo: ControlSpec(0.25, 4, \exp, 0.01, 1),
	key: ControlSpec(36, 84, \lin, 0.1, 52),
	transpose: ControlSpec(-24, 24, \lin, 1, 0),
	range: ControlSpec(0, 4, \lin, 0.01, 1),
	variation: ControlSpec(0, 1, \lin, 0.01, 0.3),
	phrasing: ControlSpec(-1, 1, \lin, 0.01, 0),
	scale_strength: ControlSpec(0, 1, \lin, 0.01, 1),
	swing: ControlSpec(0, 1, \lin, 0.01, 0),
	meter: ControlSpec(1, 12, \lin, 1, 4),
	bpm: ControlSpec(40, 240, \exp, 1, 120),
	song: ControlSpec(0, 1, \lin, 0.01, 0),
	restyle: ControlSpec(0, 1, \lin, 0.01, 0)
];
// These act only on the engine's own sound.
var space = [room: ControlSpec(0, 1, \lin, 0.01, 0), place: ControlSpec(0, 1, \lin, 0.01, 0)];

s.waitForBoot {
	var melos, synths, window, panel = (), shows = (), moves = IdentityDictionary(), played = \main, shown = \main;
	var tell, ask, hold, isFree, keep, write, label, button, menu, choose, setting, toggle, typed, slider, control, strip;
	var morph, mood, scale, meter, say, play, scene, recall, store;

	~melos !? (_.hangUp);
	~panel !? { |old| old[\window].onClose_(nil).close };
	melos = connect.("127.0.0.1", 9000, 9001);
	s.sync;
	synths = voices.collect { |voice| melos.sing(voice) };

	hold = { |name| moves[name] = Main.elapsedTime };
	isFree = { |name| Main.elapsedTime - (moves[name] ? -inf) > held };
	tell = { |name ... values| hold.(name); melos.tell(played, name, *values) };
	// `shows` holds, by control, the function that shows the engine's answer without sending it back.
	ask = { moves.clear; melos.tell(\main, \state) };
	keep = { |name, view| panel[name] = view; view };
	write = { |name, text, wait| { panel[name].string = text }.defer(wait) };
	// Plain text: Qt would otherwise draw a sentence with <b> in it as HTML.
	label = { |text| StaticText().setProperty(\textFormat, 0).string_(text) };
	button = { |name, action| keep.(name, Button().string_(name).action_(action ? { tell.(name) })) };
	menu = { |name, items, action| keep.(name, PopUpMenu().items_(items).action_({ |view| action.(view.item) })) };
	choose = { |name, item| panel[name].items.indexOfEqual(item.asString) !? panel[name].value_(_) };
	setting = { |name, items|
		shows[name] = { |item| choose.(name, item) };
		menu.(name, items, { |item| tell.(name, item) })
	};
	toggle = { |name, text, off = 0, on = 1|
		shows[name] = { |value| panel[name].value = value != off };
		keep.(name, CheckBox(text: text).action_({ |view| tell.(name, if(view.value, on, off)) }))
	};
	typed = { |name|
		shows[name] = { |text = \off| panel[name].string = text.asString };
		keep.(name, TextField().string_("off").action_({ |view| tell.(name, view.string) }))
	};
	slider = { |name, spec, action|
		var number = NumberBox().fixedWidth_(60).value_(spec.default);
		var fader = keep.(name, Slider().orientation_(\horizontal).fixedHeight_(22).value_(spec.unmap(spec.default)));
		fader.action = { number.value = spec.map(fader.value); action.(number.value) };
		number.action = { fader.valueAction = spec.unmap(number.value) };
		shows[name] = { |value|
			number.value = if(value.isNumber, value, spec.default);
			fader.value = spec.unmap(number.value);
		};
		HLayout(label.(name.asString.replace("_", " ")).fixedWidth_(120), fader, number)
	};
	control = { |row|
		var name = row[0];
		if(name == \meter) { HLayout(slider.(name, row[1], meter), menu.(\unit, ["/4", "/8", "/2", "/16"], meter)) }
		{ slider.(name, row[1], { |value| tell.(name, value) }) }
	};
	strip = { |voice|
		var specs = (level: \unipolar.asSpec, pan: \bipolar.asSpec);
		var views = [\level, \pan, \mute, \solo].collect { |name|
			var spec = specs[name], view = if(spec.notNil) { Slider().orientation_(\horizontal).fixedHeight_(22) } { CheckBox(text: name) };
			var show = { |value| view.value = if(spec.notNil) { spec.unmap(value) } { value > 0 } };
			var key = "%_%".format(voice, name).asSymbol;
			view.action = {
				hold.(key);
				melos.tell(voice, name, if(spec.notNil) { spec.map(view.value) } { view.value.asInteger })
			};
			melos.on(voice, "state/" ++ name, { |wait, value| defer { if(isFree.(key)) { show.(value) } } });
			show.((name == \level).asInteger);
			keep.(key, view)
		};
		HLayout(label.(voice).fixedWidth_(50), [views[0], stretch: 2], [views[1], stretch: 1], views[2], views[3])
	};

	// The text goes as one string. Values that go together are sent together, so a restarted engine follows at once.
	say = { tell.(\say, panel[\text].string) };
	morph = { tell.(\morph, panel[\from].item, panel[\to].item, panel[\morph].value) };
	mood = { if(panel[\mood].value == 0) { tell.(\mood, \off) } { tell.(\mood, panel[\mood].item, panel[\amount].value) } };
	scale = {
		var name = panel[\scale].item;
		tell.(\scale, if(#[off, auto].includes(name.asSymbol), name, panel[\root].item + name))
	};
	meter = {
		var count = ranges.asDict[\meter].map(panel[\meter].value).asInteger;
		tell.(\meter, if(panel[\unit].value == 0, count, count.asString ++ panel[\unit].item))
	};
	play = { tell.(\clip, panel[\clip].string) };
	shows[\morph] = { |from, to, position|
		if(to.notNil) { choose.(\from, from); choose.(\to, to) };
		panel[\morph].value = if(position.isNumber, position, 0);
	};
	shows[\mood] = { |name, amount| choose.(\mood, name); amount !? panel[\amount].value_(_) };
	shows[\scale] = { |spelled| spelled.asString.split($ ).do { |word| choose.(\root, word); choose.(\scale, word) } };
	// Asking an empty menu for its item is an error.
	scene = { panel[\scenes].items[panel[\scenes].value ? 0] };
	recall = { scene.() !? { |name| tell.(\recall, name, panel[\glide].value); ask.defer(panel[\glide].value + 0.2) } };
	store = { tell.(\store, panel[\name].string) };

	window = keep.(\window, Window("Melos Live", Rect(100, 60, 1060, 720)));
	window.layout = VLayout(
		keep.(\status, label.("")),
		HLayout(
			// A voice that is not made yet has the usual values. With all voices, the main one stands for them.
			menu.(\voice, voices ++ [\all], { |voice|
				#played, shown = if(voice == \all, ['*', \main], voice ! 2);
				(ranges ++ space).pairsDo { |name| shows[name].value };
				shows[\melody].value;
				[\loop, \freeze].do { |name| shows[name].(0) };
				[\mode, \scale, \mood, \morph, \grid, \keys, \launch, \lang, \compass, \part, \answer, \sound]
				.do { |name| panel[name].value = 0 };
				ask.value;
			}),
			keep.(\text, TextField().font_(Font(size: 18)).string_("Longtemps, je me suis couché de bonne heure.").action_(say)),
			setting.(\lang, languages),
			button.(\say, say)
		),
		HLayout(
			button.(\again), button.(\stop), button.(\pause), button.(\resume), button.(\panic), nil,
			toggle.(\loop, "loop"), toggle.(\freeze, "freeze"), toggle.(\mode, "wait for taps", \auto, \tap), button.(\tap)
		),
		12,
		HLayout(
			menu.(\from, styles, morph),
			[keep.(\morph, Slider().orientation_(\horizontal).fixedHeight_(32).action_(morph)), stretch: 3],
			menu.(\to, styles, morph).value_(styles.indexOfEqual("sermon")),
			20, label.("mood"), menu.(\mood, moods, mood),
			[keep.(\amount, Slider().orientation_(\horizontal).fixedHeight_(32).value_(0.7).action_(mood)), stretch: 1]
		),
		12,
		HLayout(
			VLayout(*ranges.clump(2).collect(control)),
			20,
			VLayout(
				VLayout(*voices.collect(strip)),
				slider.(\volume, ControlSpec(0, 1, \lin, 0.01, 0.7), { |value| synths.do(_.set(\amp, value)) }),
				nil,
				HLayout(
					label.("scene"), [menu.(\scenes, [], recall).allowsReselection_(true), stretch: 1],
					label.("seconds to glide"), keep.(\glide, NumberBox().fixedWidth_(50).clipLo_(0))
				),
				HLayout(
					keep.(\name, TextField().string_("intro").action_(store)), button.(\store, store), toggle.(\record, "record")
				),
				nil,
				HLayout(label.("the engine's own sound, with --audio"), [setting.(\sound, soundMenu), stretch: 1]),
				VLayout(*space.clump(2).collect(control)),
				nil,
				HLayout(
					button.(\auto, { tell.(\key, \auto); tell.(\phrasing, \auto) }).string_("the style's own key and phrasing"),
					button.(\auto_bpm, { tell.(\bpm, \auto) }).string_("the clip's own bpm")
				)
			)
		),
		HLayout(
			label.("scale"), menu.(\root, roots, scale).value_(roots.indexOfEqual("D")), menu.(\scale, scales, scale),
			label.("chord"), keep.(\chord, TextField().string_("off").action_({ |view| tell.(\chord, view.string) })),
			label.("keys"), setting.(\keys, ["tap", "chord", "key", "notes"]),
			label.("steps a beat"), setting.(\grid, ["off", "2", "3", "4", "6", "8", "1"]),
			label.("come in on"), setting.(\launch, ["beat", "bar"])
		),
		HLayout(
			label.("chords"), typed.(\chords), label.("compass"), setting.(\compass, compassMenu),
			label.("part with main"), setting.(\part, partMenu), label.("answer visitors"), setting.(\answer, answerMenu)
		),
		HLayout(
			label.("melody of a clip"), typed.(\melody),
			label.("clip to play"), keep.(\clip, TextField().action_(play)), button.(\play, play)
		),
		nil,
		HLayout(
			keep.(\harmony, label.("").font_(Font(size: 24)).fixedWidth_(140)),
			keep.(\word, label.("").font_(Font(size: 32)).align_(\center).minHeight_(48)),
			140
		),
		keep.(\phrase, label.("").align_(\center).minHeight_(24)),
		keep.(\visitor, label.("").align_(\center).minHeight_(24))
	);
	// The engine gives a meter as a number of quarter notes, or as one symbol such as 6/8.
	shows[\meter] = shows[\meter] <> { |value = 4|
		var parts = value.asString.split($/);
		choose.(\unit, "/" ++ (parts[1] ? 4));
		parts[0].asInteger
	};

	melos.watch({ |status| if(status == "Connected", ask); defer { panel[\status].string = status } });
	melos.listen('/melos/scenes', { |wait ... names|
		defer { var item = scene.(); panel[\scenes].items = names.collect(_.asString); choose.(\scenes, item) }
	});
	melos.listen('/melos/take', { |wait, name| defer { panel[\record].value = name.asString.notEmpty } });
	melos.listen('/melos/harmony', { |wait, symbol| write.(\harmony, symbol, wait) });
	melos.on(\mic, \turn, { |wait, seconds, syllables| write.(\visitor, "A turn of % syllables".format(syllables), wait) });
	melos.on(\mic, \text, { |wait, words| write.(\visitor, words, wait) });
	voices.do { |voice|
		melos.on(voice, \word, { |wait, word| if(voice == shown) { write.(\word, word, wait) } });
		melos.on(voice, \phrase, { |wait, syllables, duration, text| if(voice == shown) { write.(\phrase, text, wait) } });
		shows.keysValuesDo { |name, show|
			melos.on(voice, "state/" ++ name, { |wait ... values|
				defer { if(voice == shown and: { isFree.(name) }) { show.(*values) } }
			})
		};
	};

	window.onClose = { voices.do { |voice| melos.tell(voice, \stop) }; melos.hangUp };
	CmdPeriod.doOnce { window.close };
	window.front;
	~melos = melos;
	~panel = panel;
};
)
