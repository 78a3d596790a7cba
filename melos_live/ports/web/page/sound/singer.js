// One voice's sound: a soft buzz through two formants that move to each syllable's vowel.

const VOWELS = [
  ["iyɪᵻʏɨ", 330, 2050],
  ["eɛæ", 500, 1850],
  ["aɐʌɑɒ", 710, 1220],
  ["oɔ", 460, 860],
  ["uʊʉ", 320, 820],
];
const SCHWA = [470, 1450];
const HARMONICS = 24;
const ATTACK = 0.012;
const RELEASE = 0.03;

export class Singer {
  constructor(context, destination, { gain, pan }) {
    const sines = Float32Array.from({ length: HARMONICS }, (_, rank) => (rank ? rank ** -1.8 : 0));
    const periodicWave = context.createPeriodicWave(new Float32Array(HARMONICS), sines);
    this.source = new OscillatorNode(context, { periodicWave, frequency: 440 });
    this.formants = SCHWA.map(
      (frequency) => new BiquadFilterNode(context, { type: "peaking", frequency, Q: 4, gain: 9 }),
    );
    this.level = new GainNode(context, { gain: 0 });
    this.fader = new GainNode(context, { gain });
    this.panner = new StereoPannerNode(context, { pan });
    [this.source, ...this.formants, this.level, this.fader, this.panner, destination].reduce((from, to) =>
      from.connect(to),
    );
    this.source.start();
  }

  /** Acts on the note that is sounding too. */
  mix({ gain, pan }) {
    const now = this.source.context.currentTime;
    this.fader.gain.setTargetAtTime(gain, now, RELEASE);
    this.panner.pan.setTargetAtTime(pan, now, RELEASE);
  }

  /** A note carries its own end, so that none can stick if the engine goes away. */
  sing({ contour, duration, velocity, phonemes }, start) {
    const [cents, gain] = [this.source.detune, this.level.gain];
    for (const parameter of [cents, gain]) parameter.cancelScheduledValues(start);
    cents.setValueAtTime((contour[0] - 69) * 100, start);
    contour.slice(1).forEach((pitch, step) => {
      // Just short of the end, or the next note would cancel the last ramp.
      cents.linearRampToValueAtTime(
        (pitch - 69) * 100,
        start + (0.98 * duration * (step + 1)) / (contour.length - 1),
      );
    });
    const loudness = 0.1 + 0.25 * velocity;
    gain.setTargetAtTime(loudness, start, ATTACK);
    gain.setTargetAtTime(loudness * 0.35, start + duration * 0.75, duration * 0.12);
    gain.setTargetAtTime(0, start + duration, RELEASE);
    const vowel = VOWELS.find(([letters]) => [...phonemes].some((letter) => letters.includes(letter)));
    (vowel?.slice(1) ?? SCHWA).forEach((hertz, rank) =>
      this.formants[rank].frequency.setTargetAtTime(hertz, start, 0.025),
    );
  }

  cut(time) {
    this.level.gain.cancelScheduledValues(time);
    this.level.gain.setTargetAtTime(0, time, ATTACK);
  }

  close() {
    this.source.stop();
    this.panner.disconnect();
  }
}
