import {
  createBox,
  createIcosphere,
  type Engine,
  Mesh,
  type MeshObject,
  type ReadonlyVec3,
  type Vec3,
} from 'chunkwright';
import { ACCENT } from './controls.ts';
import { add, subtract } from './ground.ts';

const BLOCKS_PER_SECOND = 5;
/** A long way is walked faster, so that it never takes more than this. */
const MAX_SECONDS = 12;
const THICKNESS = 0.16;
const MARKER_COLOR = '#ff6a4d';

/** A line through the points, relative to the first, as one thin box for each stretch. */
function lineMesh(points: readonly ReadonlyVec3[]): Mesh {
  const box = createBox();
  const stretches = points.slice(1).map((point, index) => {
    const way = subtract(point, points[index]);
    const length = Math.hypot(...way);
    // The shortest turn from the x axis; a box looks the same turned end for end.
    const sign = way[0] < 0 ? -1 : 1;
    const rotation = [0, -way[2] * sign, way[1] * sign, length + way[0] * sign];
    const position = subtract(point, points[0]).map((part, axis) => part - way[axis] / 2) as Vec3;
    return box.clone().transform({ position, rotation, scale: [length + THICKNESS, THICKNESS, THICKNESS] });
  });
  const { layout, streams, indices } = Mesh.merge([
    box.clone().transform({ scale: THICKNESS }),
    ...stretches,
  ]);
  return new Mesh({ layout, streams, indices });
}

/** A figure of balls, one for each block of its height. */
function markerMesh(height: number): Mesh {
  return Mesh.merge(
    Array.from({ length: height }, (_, level) =>
      createIcosphere({ radius: level > 0 && level === height - 1 ? 0.32 : 0.45 }).transform({
        position: [0, 0.45 + level * 0.7, 0],
      }),
    ),
  );
}

/** A found path in the world, and the marker that walks it. */
export class PathTrail {
  readonly #points: readonly ReadonlyVec3[];
  readonly #speed: number;
  readonly #line: MeshObject;
  readonly #marker: MeshObject;
  readonly #stopWalking: () => void;
  /** The point that the marker has passed, and how far beyond it it is. */
  #index = 0;
  #beyond = 0;

  constructor(engine: Engine, points: readonly ReadonlyVec3[], length: number, height: number) {
    this.#points = points;
    this.#speed = Math.max(BLOCKS_PER_SECOND, length / MAX_SECONDS);
    this.#line = engine.scene.addMesh(lineMesh(points), {
      position: add(points[0], [0, THICKNESS, 0]),
      color: ACCENT,
    });
    this.#marker = engine.scene.addMesh(markerMesh(height), { position: points[0], color: MARKER_COLOR });
    this.#stopWalking = engine.on('frame', ({ seconds }) => this.#walk(seconds));
  }

  restart(): void {
    this.#index = this.#beyond = 0;
  }

  remove(): void {
    this.#stopWalking();
    this.#line.remove();
    this.#marker.remove();
  }

  #walk(seconds: number): void {
    const points = this.#points;
    if (this.#index === points.length - 1) return;
    this.#beyond += seconds * this.#speed;
    for (; this.#index < points.length - 1; this.#index++) {
      const from = points[this.#index];
      const way = subtract(points[this.#index + 1], from);
      const length = Math.hypot(...way);
      if (this.#beyond < length) {
        return this.#marker.set({
          position: from.map((part, axis) => part + (way[axis] * this.#beyond) / length) as Vec3,
        });
      }
      this.#beyond -= length;
    }
    this.#marker.set({ position: points[this.#index] });
  }
}
