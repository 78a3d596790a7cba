"""The room adds reverberation to the mix, by convolving it with noise that dies away."""

import numpy as np

from melos_live.contour.units import Floats
from melos_live.sound.shaping import fade_in

SECONDS = 2.0
# The seconds in which each frequency falls by 60 dB, and its level. They are a design: a warm hall.
_HERTZ, _DECAYS, _LEVELS = (60, 250, 1000, 4000, 12000), (2.0, 2.0, 1.8, 1.2, 0.5), (0.4, 1.0, 1.0, 0.8, 0.4)
_BANDS = 8
_FIRST_ECHO = 0.02  # Seconds, about. The room has this long to work out each piece, and so delays nothing.


class Room:
    """A room turns one channel into an echo for each loudspeaker, all unlike, which surround the listener.

    While nothing is sent to it and its echo has died, it costs nothing.
    """

    def __init__(self, rate: int, channels: int) -> None:
        self._size = size = 1 << round(np.log2(_FIRST_ECHO * rate))
        self._count = int(SECONDS * rate / size) - 2
        self._rate, self._channels = rate, channels
        self._bands = self._in_bands(self._make_response())
        self._filled = self._newest = 0
        self._clear()

    def fade_out(self, count: int) -> None:
        """Ends the echo, and that of what is sent meanwhile, within so many samples."""
        self._fade = fade_in(count)[::-1]

    def add_echo(self, sent: Floats, mix: Floats) -> None:
        """Adds the echo of what is `sent`, and of what was before, to the (samples, channels) of `mix`."""
        if fading := min(len(self._fade), len(sent)):
            self._add(sent[:fading], echo := np.zeros_like(mix[:fading]))
            mix[:fading] += echo * self._fade[:fading, None]
            self._fade = self._fade[fading:]
            if not len(self._fade):
                self._clear()
        self._add(sent[fading:], mix[fading:])

    def _clear(self) -> None:
        self.ringing = 0  # Samples that it has yet to sound.
        self._fade = np.zeros(0)
        self._input = np.zeros(2 * self._size, np.float32)  # The last piece, and the one being filled.
        self._output = np.zeros((self._size, self._channels))
        self._past = np.zeros((self._size + 1, 1, 2 * self._count), np.complex64)

    def _add(self, sent: Floats, mix: Floats) -> None:
        done, size = 0, self._size
        while done < len(sent):
            count = min(size - self._filled, len(sent) - done)
            if (piece := sent[done : done + count]).any():
                self.ringing = (self._count + 2) * size + count
            if self.ringing:
                self._input[size + self._filled :][:count] = piece
                mix[done : done + count] += self._output[self._filled :][:count]
                self.ringing = max(self.ringing - count, 0)
            done, self._filled = done + count, (self._filled + count) % size
            if self.ringing and not self._filled:
                self._convolve()

    def _convolve(self) -> None:
        """One step of partitioned overlap-save. Past spectra are kept twice, so that they lie in one run."""
        size, count = self._size, self._count
        self._newest = newest = (self._newest - 1) % count
        self._past[:, 0, newest] = self._past[:, 0, newest + count] = np.fft.rfft(self._input)
        spectra = [self._past[bins, :, newest : newest + it.shape[1]] @ it for bins, it in self._bands]
        self._output = np.fft.irfft(np.concatenate(spectra)[:, 0], axis=0)[size:]
        self._input[:size] = self._input[size:]
        self._input[size:] = 0

    def _in_bands(self, response: np.ndarray) -> list[tuple[slice, np.ndarray]]:
        """High frequencies die first. Leaving out what is 60 dB down halves the work."""
        bands, width = [], self._size // _BANDS + 1
        for first in range(0, len(response), width):
            decay = np.interp(first * self._rate / (2 * self._size), _HERTZ, _DECAYS)
            bins = slice(first, first + width)
            bands.append((bins, response[bins, : round(self._count * decay / SECONDS)].copy()))
        return bands

    def _make_response(self) -> np.ndarray:
        """(frequencies, pieces, channels), which together give the power of a voice in the middle."""
        size, noise = self._size, np.random.default_rng(0)
        hertz = np.fft.rfftfreq(size, 1 / self._rate)
        seconds = np.arange(self._count)[:, None] * size / self._rate
        levels = np.interp(hertz, _HERTZ, _LEVELS) * 10 ** (-3 * seconds / np.interp(hertz, _HERTZ, _DECAYS))
        levels[0] *= 0.5  # Echoes are few at first.
        voice_band = (hertz > 150) & (hertz < 1500)
        levels *= np.sqrt(
            min(self._channels, 2) / self._channels / (levels[:, voice_band] ** 2).sum(0).mean()
        )
        response = np.empty((size + 1, self._count, self._channels), np.complex64)
        for channel in range(self._channels):
            pieces = np.fft.irfft(levels * np.exp(2j * np.pi * noise.random(levels.shape)))
            response[:, :, channel] = np.fft.rfft(pieces, 2 * size).T
        return response
