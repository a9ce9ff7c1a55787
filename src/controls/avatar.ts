import { type ModelPart, turned } from '../engine/show-entities.ts';
import { createBox } from '../geometry/index.ts';
import type { Character } from '../physics/character.ts';
import type { MeshObject, Outline, Scene } from '../render/scene/scene.ts';
import type { ReadonlyVec3, Vec3 } from '../base/space.ts';

interface Part {
  readonly size: ReadonlyVec3;
  readonly center: ReadonlyVec3;
  readonly color: string;
  /** A limb swings about its upper end, in this direction. */
  readonly swing?: number;
}

const FIGURE_HEIGHT = 1.8;
const [SKIN, COAT, TROUSERS, LEATHER] = ['#f0bf94', '#e8553d', '#31456b', '#6b4428'];

/** A figure that faces −z. */
const PARTS: readonly Part[] = [
  { size: [0.46, 0.44, 0.44], center: [0, 1.54, 0], color: SKIN },
  { size: [0.5, 0.16, 0.5], center: [0, 1.73, 0], color: '#ffcf5c' },
  { size: [0.5, 0.28, 0.16], center: [0, 1.52, 0.17], color: LEATHER },
  { size: [0.52, 0.62, 0.3], center: [0, 1.01, 0], color: COAT },
  { size: [0.38, 0.42, 0.18], center: [0, 1.04, 0.24], color: LEATHER },
  ...[-1, 1].flatMap((side): Part[] => [
    { size: [0.07, 0.1, 0.02], center: [side * 0.1, 1.55, -0.225], color: '#20242e' },
    { size: [0.17, 0.6, 0.2], center: [side * 0.35, 1, 0], color: COAT, swing: side },
    { size: [0.23, 0.7, 0.25], center: [side * 0.13, 0.35, 0], color: TROUSERS, swing: -side },
  ]),
];

/** The player as the orbit and isometric cameras show it. */
export class Avatar {
  readonly #scene: Scene;
  readonly #character: Character;
  readonly #model: readonly ModelPart[] | undefined;
  #shown: { parts: MeshObject[]; marker: Outline } | undefined;
  #yaw = 0;
  #stride = 0;
  #pose = '';

  constructor(scene: Scene, character: Character, model?: readonly ModelPart[]) {
    this.#model = model;
    this.#scene = scene;
    this.#character = character;
  }

  /** `isHidden` adds a frame that shows through whatever stands in front. */
  show(feet: ReadonlyVec3, cameraYaw: number, seconds: number, isHidden: boolean): void {
    const { velocity, options, flying } = this.#character;
    if (!this.#shown) this.#yaw = cameraYaw;
    const { parts, marker } = (this.#shown ??= this.#build());
    const [x, y, z] = feet;
    const half = options.width / 2;
    marker.set(
      isHidden ? [{ min: [x - half, y, z - half], max: [x + half, y + options.height, z + half] }] : [],
    );

    const speed = Math.hypot(velocity[0], velocity[2]);
    if (speed > 0.1) {
      const turn = Math.atan2(-velocity[0], -velocity[2]) - this.#yaw;
      this.#yaw += Math.atan2(Math.sin(turn), Math.cos(turn)) * Math.min(1, seconds * 14);
    }
    this.#stride += speed * seconds * 2.2;
    const swing = flying || speed === 0 ? 0 : Math.sin(this.#stride) * Math.min(0.8, speed * 0.16);
    // Setting a mesh asks for a frame, which a figure at rest must not do.
    const pose = [...feet, this.#yaw, swing].join();
    if (pose === this.#pose) return;
    this.#pose = pose;
    if (this.#model) for (const part of parts) part.set({ position: feet, rotation: turned(this.#yaw) });
    else PARTS.forEach((part, index) => this.#place(parts[index], part, feet, swing * (part.swing ?? 0)));
  }

  hide(): void {
    for (const part of this.#shown?.parts ?? []) part.remove();
    this.#shown?.marker.remove();
    this.#shown = undefined;
    this.#pose = '';
  }

  #build(): { parts: MeshObject[]; marker: Outline } {
    const scale = this.#character.options.height / FIGURE_HEIGHT;
    return {
      parts:
        this.#model?.map(({ mesh, ...looks }) => this.#scene.addMesh(mesh, looks)) ??
        PARTS.map(({ size, color }) => this.#scene.addMesh(createBox({ size }), { color, scale })),
      marker: this.#scene.addOutline([], { color: '#ffcf5c', onTop: true }),
    };
  }

  #place(object: MeshObject, { size, center }: Part, feet: ReadonlyVec3, tilt: number): void {
    const scale = this.#character.options.height / FIGURE_HEIGHT;
    const [sin, cos] = [Math.sin(this.#yaw), Math.cos(this.#yaw)];
    const up = center[1] + (size[1] / 2) * (1 - Math.cos(tilt));
    const back = center[2] - (size[1] / 2) * Math.sin(tilt);
    const offset = [center[0] * cos + back * sin, up, back * cos - center[0] * sin];
    object.set({
      position: feet.map((part, axis) => part + offset[axis] * scale) as Vec3,
      rotation: tiltedAndTurned(tilt, this.#yaw),
    });
  }
}

/** The quaternion of a tilt about x, and then a turn about y. */
function tiltedAndTurned(tilt: number, yaw: number): number[] {
  const [sinX, cosX, sinY, cosY] = [tilt, yaw].flatMap((angle) => [Math.sin(angle / 2), Math.cos(angle / 2)]);
  return [sinX * cosY, cosX * sinY, -sinX * sinY, cosX * cosY];
}
