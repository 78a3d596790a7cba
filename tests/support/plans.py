from melos_live.score import Plan, Syllable


def syllable(
    start=0.0, duration=0.25, pitch=60.0, rise=0.0, pause=0.0, text="la", phonemes="la", velocity=0.5
):
    contour = tuple(pitch + rise * step for step in (-0.5, -0.25, 0, 0.25, 0.5))
    boundary = "major" if pause else "none"
    return Syllable(
        text, phonemes, (0, 2), 0, False, boundary, start, duration, pause, pitch, contour, velocity
    )


def plan_of(*syllables):
    return Plan("la", "fr", {"neutral": 1.0}, 0, syllables)
