// The pad's geometry. A layout is a Map from a style's name to its [x, y], each from 0 to 1.

const NEGLIGIBLE = 0.03;

const distance = ([x, y], [otherX, otherY]) => Math.hypot(x - otherX, y - otherY);

/** Weights by inverse distance: 1 on a style itself, and continuous everywhere. */
export function blendAt(layout, point) {
  const pulls = normalised(
    [...layout].map(([name, place]) => [name, (distance(place, point) + 1e-6) ** -2.5]),
  );
  const least = Math.min(NEGLIGIBLE, 0.5 / layout.size);
  return new Map(
    normalised(pulls.map(([name, pull]) => [name, pull - least]).filter(([, pull]) => pull > 0)),
  );
}

/** Where to show a blend that came from elsewhere. Most have no exact place, so this is its centre of mass. */
export function placeOf(layout, blend) {
  const placed = normalised([...blend].filter(([name, weight]) => layout.has(name) && weight > 0));
  if (!placed.length) return null;
  return [0, 1].map((axis) =>
    placed.reduce((sum, [name, weight]) => sum + layout.get(name)[axis] * weight, 0),
  );
}

/** From the `style` control's atoms: one name, or names and weights in turn. */
export function blendOf(atoms) {
  const names = atoms.filter((_, place) => place % 2 === 0);
  return new Map(names.map((name, place) => [name, atoms[2 * place + 1] ?? 1]));
}

/** Names are wide, so room above and below counts for more than room to the side. */
export function emptiestPlace(layout) {
  const room = ([x, y]) =>
    Math.min(
      ...[...layout.values()].map(([otherX, otherY]) =>
        Math.max(Math.abs(x - otherX) / 1.7, Math.abs(y - otherY)),
      ),
    );
  const steps = (first, last) =>
    Array.from({ length: 19 }, (_, step) => first + ((last - first) * step) / 18);
  const points = steps(0.05, 0.89).flatMap((y) => steps(0.13, 0.87).map((x) => [x, y]));
  return points.reduce((best, point) => (room(point) > room(best) ? point : best));
}

function normalised(pairs) {
  const total = pairs.reduce((sum, [, weight]) => sum + weight, 0);
  return pairs.map(([name, weight]) => [name, weight / total]);
}
