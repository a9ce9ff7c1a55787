import { createBox, createHumanoid, Model } from 'chunkwright';
import { Object3D, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { Animator } from '../../../src/geometry/models/animator.ts';
import { bent, gap, posed } from '../../support/posed.ts';
import { seededRandom } from '../../support/random.ts';

const SPECK = [{ size: [1e-6, 1e-6, 1e-6] }];
const along = (...keys) => keys.map((x) => [x, 0, 0]);
/** A speck that its clips move along x. */
const slider = (clips) =>
  new Model({
    parts: { speck: { boxes: SPECK } },
    clips: Object.fromEntries(
      Object.entries(clips).map(([name, { loop, speed, ...track }]) => [
        name,
        { seconds: 4, loop, speed, tracks: { speck: track } },
      ]),
    ),
  });
const xOf = ({ points }) => Math.round(points[0][0] * 1000) / 1000 + 0;
const xsOf = (track, times) => times.map((time) => xOf(posed(slider({ go: track }), { go: 1 }, time)));

test('parts stand where the scene graph of three.js puts them, in whatever order they are written', () => {
  const random = seededRandom(3);
  const triple = (low, span) => [0, 0, 0].map(() => low + random() * span);
  for (let round = 0; round < 20; round++) {
    const parts = {};
    const tracks = {};
    let object;
    for (let depth = 0; depth < 4; depth++) {
      const [position, scale, rest, played] = [triple(-2, 4), triple(0.5, 1), triple(-4, 8), triple(-4, 8)];
      const [pitch, yaw, roll] = rest;
      parts[`p${depth}`] = { position, scale, yaw, pitch, roll, parent: object && `p${depth - 1}` };
      tracks[`p${depth}`] = {
        pitch: [played[0]],
        yaw: [played[1]],
        roll: [played[2]],
        position: [[1, 2, 3]],
        scale: [2],
      };
      const child = new Object3D();
      object?.add(child);
      object = child;
      child.position.set(...position).add(new Vector3(1, 2, 3));
      child.scale.set(...scale).multiplyScalar(2);
      child.rotation.set(...rest, 'YXZ');
      child.rotateY(played[1]).rotateX(played[0]).rotateZ(played[2]);
    }
    const mesh = (parts.p3.mesh = createBox());
    const model = new Model({
      parts: Object.fromEntries(Object.entries(parts).reverse()),
      clips: { pose: { seconds: 1, tracks } },
    });
    const corners = mesh.getAttribute('position');
    const expected = Array.from({ length: mesh.vertexCount }, (_, vertex) =>
      object.localToWorld(new Vector3().fromArray(corners, vertex * 3)).toArray(),
    );
    const { points, bounds } = posed(model, { pose: 1 }, 0.3);
    expect(gap(points, expected)).toBeLessThan(1e-4);
    const ends = [Math.min, Math.max].map((end) =>
      [0, 1, 2].map((axis) => end(...expected.map((point) => point[axis]))),
    );
    expect(gap([bounds.min, bounds.max], ends)).toBeLessThan(1e-4);
  }
});

test('keys are spread evenly, a loop closes, and a clip that does not loop holds its end', () => {
  const position = along(0, 8);
  expect(xsOf({ position, ease: 'linear' }, [0, 1, 2, 3.5, 5])).toEqual([0, 4, 8, 2, 4]);
  expect(xsOf({ position, ease: 'linear', loop: false }, [1, 4, 9])).toEqual([2, 8, 8]);
  expect(xsOf({ position, ease: 'step' }, [1.9, 2, 3.9, 4])).toEqual([0, 8, 8, 0]);
  expect(xsOf({ position, ease: 'linear', times: [1, 2] }, [1.5, 3.5, 0.25])).toEqual([4, 4, 2]);
  // 8 × (3t² − 2t³), at a quarter and a half.
  expect(xsOf({ position }, [0.5, 1])).toEqual([1.25, 4]);
});

test('smooth keys are met, and never overshot', () => {
  const random = seededRandom(5);
  for (let round = 0; round < 20; round++) {
    const keys = [0, 0, 0, 0].map(() => random.int(20));
    const model = slider({ go: { position: along(...keys) } });
    for (let step = 0; step < 32; step++) {
      const x = xOf(posed(model, { go: 1 }, step / 8));
      const [from, to] = [keys[step >> 3], keys[((step >> 3) + 1) % 4]];
      if (step % 8 === 0) expect(x).toBe(from);
      else expect((x - from) * (x - to)).toBeLessThanOrEqual(0);
    }
  }
});

test('clips mix by weight, fade into each other, keep pace with their figure, and come to rest', () => {
  const model = slider({
    near: { position: along(4) },
    far: { position: along(12) },
    walk: { position: along(0, 8), ease: 'linear', speed: 2 },
    jab: { position: along(0, 8), ease: 'linear', loop: false },
  });
  const mixes = [{ near: 0.5 }, { near: 0.25, far: 0.5 }, { near: 1, far: 1 }];
  expect(mixes.map((weights) => xOf(posed(model, weights)))).toEqual([2, 7, 8]);

  const animator = new Animator(model.rig);
  const play = (name, fade) => animator.play(new Map(name && [[model.rig.clips.get(name), 1]]), fade);
  const after = (seconds, speed) => (animator.advance(seconds, speed), xOf(bent(model, animator)));
  play('near', 0);
  play('far', 2);
  expect([after(0), after(0.5), after(1), after(9)]).toEqual([4, 6, 10, 12]);
  play('walk', 0);
  expect([after(1, 0), after(1, 1), after(0.25, 4)]).toEqual([0, 2, 4]);
  play('jab', 0);
  expect([after(9), animator.advance(1)]).toEqual([8, false]);
  play('jab', 0);
  expect(after(1)).toBe(2);
  play(undefined, 1);
  expect([after(2), animator.advance(1)]).toEqual([0, false]);
});

test('a hidden part takes its children along, until a clip shows it', () => {
  const model = new Model({
    parts: { hand: { visible: false }, torch: { parent: 'hand', boxes: [{ size: [1, 2, 1] }] } },
  }).withClips({ blink: { seconds: 2, tracks: { hand: { visible: [false, true] } } } });
  expect([0.5, 1.5].map((time) => posed(model, { blink: 1 }, time).bounds.max[1])).toEqual([0, 1]);
  expect(model).toMatchObject({ parts: ['hand', 'torch'], clips: { blink: 2 } });
});

test('a head looks up, however its part is turned', () => {
  const boxes = [{ ...SPECK[0], center: [0, 0, 1] }];
  const model = new Model({ parts: { neck: { yaw: Math.PI }, Head: { parent: 'neck', boxes } } });
  const [nose] = bent(model, new Animator(model.rig), 0.5).points;
  expect(gap([nose], [[0, Math.sin(0.5), -Math.cos(0.5)]])).toBeLessThan(1e-5);
});

test('a humanoid is one mesh of the height that was asked for, and stands on its origin', () => {
  const { bounds, rig } = createHumanoid({ height: 3 });
  expect([bounds.min[1], bounds.max[1]]).toEqual([expect.closeTo(0, 5), expect.closeTo(3, 5)]);
  expect(rig.pieces.map(({ mesh }) => mesh.subMeshes.length)).toEqual([1]);
  expect(() => createHumanoid({ coat: 'reddish' })).toThrow('coat');
});

test.each([
  [{ parts: { a: { parent: 'b' }, b: { parent: 'a' } } }, 'parts.b.parent must be another part'],
  [{ parts: { a: { parent: 'nobody' } } }, '"nobody"'],
  [{ parts: [] }, 'parts must be an object'],
  [{ parts: { a: { boxes: [{ size: [1, 0, 1] }] } } }, 'parts.a.boxes[0].size[1]'],
  [{ parts: { a: { boxes: [{ size: [1, 1, 1], texture: ['dirt'] }] } } }, '1 textures, but 6 sub-meshes'],
  [{ parts: { a: { colour: '#fff' } } }, 'no option "colour"'],
  [{ parts: { a: {} }, clips: { go: { seconds: 0, tracks: {} } } }, 'clips.go.seconds'],
  [{ parts: { a: {} }, clips: { go: { seconds: 1, tracks: { b: {} } } } }, 'A part in clips.go.tracks'],
  [{ parts: { a: {} }, clips: { go: { seconds: 1, tracks: { a: { yaw: [0, NaN] } } } } }, 'tracks.a.yaw[1]'],
  [
    { parts: { a: {} }, clips: { go: { seconds: 1, tracks: { a: { yaw: [0, 1], times: [1, 0] } } } } },
    'times[1]',
  ],
])('a bad definition names its fault: %#', (definition, message) => {
  expect(() => new Model(definition)).toThrow(message);
});
