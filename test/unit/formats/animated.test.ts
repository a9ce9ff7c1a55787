import { Document, NodeIO } from '@gltf-transform/core';
import { FormatError, readAnimatedModel, readModel } from 'chunkwright/formats';
import { AnimationMixer, Group, Vector3 } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { describe, expect, test } from 'vitest';
import { png, vox, voxChunk } from '../../support/model-files.ts';
import { gap, posed } from '../../support/posed.ts';
import { seededRandom } from '../../support/random.ts';

/** Six times the volume that triangles enclose, which is negative if they face inwards. */
const volumeOf = (triangles) =>
  triangles.reduce(
    (sum, [a, b, c]) => sum + new Vector3(...a).dot(new Vector3(...b).cross(new Vector3(...c))),
    0,
  );

describe('glTF', () => {
  /** A chain of four joints with a skin over them and a rigid mesh at their end, and a clip of each interpolation. */
  function creature(seed, change = () => {}) {
    const random = seededRandom(seed);
    const document = new Document();
    const buffer = document.createBuffer();
    const accessor = (type, values, Type = Float32Array) =>
      document.createAccessor().setType(type).setArray(Type.from(values)).setBuffer(buffer);
    const list = (length, make) => Array.from({ length }, (_, index) => make(index)).flat();
    const values = {
      translation: () => list(3, () => random() * 2 - 1),
      rotation: () => list(4, () => random() * 2 - 1).map((part, _, all) => part / Math.hypot(...all)),
      scale: () => list(3, () => 0.5 + random()),
    };
    const node = (name) =>
      document
        .createNode(name)
        .setTranslation(values.translation())
        .setRotation(values.rotation())
        .setScale(values.scale());
    const meshOf = (attributes) => {
      const primitive = document
        .createPrimitive()
        .setAttribute('POSITION', accessor('VEC3', list(9, values.translation)));
      for (const [name, attribute] of Object.entries(attributes)) primitive.setAttribute(name, attribute);
      return document.createMesh().addPrimitive(primitive);
    };

    const joints = list(4, (index) => node(`joint${index}`));
    joints.reduce((parent, child) => (parent.addChild(child), child));
    const skin = document.createSkin().setInverseBindMatrices(
      accessor(
        'MAT4',
        list(4, () => node().getMatrix()),
      ),
    );
    for (const joint of joints.toReversed()) skin.addJoint(joint);
    const weights = () =>
      list(4, random).map((part, _, all) => part / all.reduce((sum, other) => sum + other));
    const body = meshOf({
      JOINTS_0: accessor(
        'VEC4',
        list(9, (vertex) => list(4, (slot) => (vertex + slot) % 4)),
        Uint8Array,
      ),
      WEIGHTS_0: accessor('VEC4', list(9, weights)),
    });
    const horn = node('horn').setMesh(meshOf({}));
    joints[3].addChild(horn);
    document.createScene().addChild(node('body').setMesh(body).setSkin(skin)).addChild(joints[0]);

    for (const interpolation of ['LINEAR', 'STEP', 'CUBICSPLINE']) {
      const animation = document.createAnimation(interpolation);
      for (const target of [...joints, horn]) {
        for (const [path, make] of Object.entries(values)) {
          if (random() < 0.3) continue;
          const sampler = document
            .createAnimationSampler()
            .setInterpolation(interpolation)
            .setInput(accessor('SCALAR', [random() * 0.3, 0.5 + random(), 2]))
            .setOutput(
              accessor(
                path === 'rotation' ? 'VEC4' : 'VEC3',
                list(interpolation === 'CUBICSPLINE' ? 9 : 3, make),
              ),
            );
          animation
            .addSampler(sampler)
            .addChannel(
              document.createAnimationChannel().setTargetNode(target).setTargetPath(path).setSampler(sampler),
            );
        }
      }
    }
    change({ document, root: document.getRoot(), horn, body: body.listPrimitives()[0], accessor });
    return new NodeIO().writeBinary(document);
  }

  async function posedByThree(file, weights, seconds) {
    const { scene, animations } = await new GLTFLoader().parseAsync(file.slice().buffer, '');
    const mixer = new AnimationMixer(scene);
    for (const clip of animations)
      if (weights[clip.name]) mixer.clipAction(clip).setEffectiveWeight(weights[clip.name]).play();
    mixer.update(seconds);
    new Group().add(scene).rotateY(Math.PI).updateMatrixWorld(true);
    return ['body', 'horn'].flatMap((name) => {
      const mesh = scene.getObjectByName(name);
      return Array.from({ length: 9 }, (_, vertex) =>
        mesh.getVertexPosition(vertex, new Vector3()).applyMatrix4(mesh.matrixWorld).toArray(),
      );
    });
  }

  test.each([
    ['at rest', {}],
    ['with linear keys', { LINEAR: 1 }],
    ['with steps', { STEP: 1 }],
    ['with cubic keys', { CUBICSPLINE: 1 }],
    ['half faded in', { LINEAR: 0.5 }],
    ['between two clips', { LINEAR: 0.3, CUBICSPLINE: 0.7 }],
  ])('skins and nodes move as in three.js, %s', async (_, weights) => {
    for (let seed = 1; seed <= 4; seed++) {
      const file = await creature(seed);
      const { model, warnings } = await readAnimatedModel(file);
      expect([warnings, model.clips]).toEqual([[], { LINEAR: 2, STEP: 2, CUBICSPLINE: 2 }]);
      const lift = posed(model).points[0][1] - (await posedByThree(file, {}, 0))[0][1];
      for (const seconds of [0.05, 0.77, 1.9, 2.6]) {
        const expected = (await posedByThree(file, weights, seconds)).map(([x, y, z]) => [x, y + lift, z]);
        const { points, bounds } = posed(model, weights, seconds);
        expect(gap(points, expected)).toBeLessThan(1e-4);
        const isInside = (part, axis) => part > bounds.min[axis] - 1e-4 && part < bounds.max[axis] + 1e-4;
        expect(points.every((point) => point.every(isInside))).toBe(true);
      }
    }
  });

  test('it stands on its origin at the height that was asked for, and a clip may play once', async () => {
    const { model } = await readAnimatedModel(await creature(1), { height: 3, once: ['LINEAR'] });
    const heights = posed(model).points.map((point) => point[1]);
    expect([Math.min(...heights), Math.max(...heights)]).toEqual([
      expect.closeTo(0, 4),
      expect.closeTo(3, 4),
    ]);
    const at = (seconds) => posed(model, { LINEAR: 1 }, seconds).points;
    expect([gap(at(2), at(2.5)), gap(at(2), at(0.5)) > 0.1]).toEqual([0, true]);
  });

  test('a mirrored node still faces outwards', async () => {
    const corners = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1];
    const file = await creature(1, ({ root, horn, accessor }) => {
      for (const node of root.listNodes())
        node.setScale([1, 1, 1]).setMesh(node === horn ? node.getMesh() : null);
      const [primitive] = horn.setScale([-2, 1, 1]).getMesh().listPrimitives();
      primitive.setAttribute('POSITION', accessor('VEC3', corners));
      primitive.setIndices(accessor('SCALAR', [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3], Uint16Array));
    });
    expect(volumeOf(posed((await readAnimatedModel(file)).model).triangles)).toBeCloseTo(2, 4);
  });

  test.each([
    ['OPAQUE', [255, 255]],
    ['MASK', [0, 255]],
  ])('a material that is %s keeps its colour, texture and sides', async (mode, alphas) => {
    const image = png([
      [
        [9, 8, 7, 20],
        [6, 5, 4, 100],
      ],
    ]);
    const file = await creature(1, ({ document, body }) => {
      const texture = document.createTexture().setImage(image).setMimeType('image/png');
      const material = document
        .createMaterial()
        .setBaseColorFactor([0.5, 0.25, 1, 1])
        .setBaseColorTexture(texture);
      body.setMaterial(material.setAlphaMode(mode).setAlphaCutoff(0.3).setDoubleSided(true));
    });
    const [{ mesh, texture, doubleSided }] = (await readAnimatedModel(file)).model.rig.pieces;
    expect([...texture[0].data]).toEqual([9, 8, 7, alphas[0], 6, 5, 4, alphas[1]]);
    expect([...mesh.getAttribute('color').subarray(0, 3)]).toEqual(
      [0.5, 0.25, 1].map((part) => expect.closeTo(part, 4)),
    );
    expect(doubleSided).toBe(true);
  });

  test('a flawed track or weight costs only itself, and a flawed position the file', async () => {
    const flawed = await creature(1, ({ root, body }) => {
      const [animation] = root.listAnimations();
      animation.listSamplers()[0].getInput().setScalar(1, -5);
      animation.listChannels()[1].setTargetPath('weights');
      body.getAttribute('JOINTS_0').setElement(0, [0, 1, 2, 99]);
    });
    const { model, warnings } = await readAnimatedModel(flawed);
    expect(warnings).toEqual(
      [/joint 99, but its skin has 4/, /"LINEAR", times fall/, /morph targets/].map((text) =>
        expect.stringMatching(text),
      ),
    );
    expect(posed(model, { LINEAR: 1 }, 1).points.flat().every(Number.isFinite)).toBe(true);

    const broken = await creature(1, ({ body }) => body.getAttribute('POSITION').setElement(2, [0, NaN, 0]));
    await expect(readAnimatedModel(broken, { name: 'imp.glb' })).rejects.toThrow(
      'imp.glb: Its POSITION values hold NaN',
    );
  });

  test('a damaged file is read or refused, and nothing else', async () => {
    const [file, random] = [await creature(2), seededRandom(9)];
    let refused = 0;
    for (let round = 0; round < 100; round++) {
      const copy = file.slice();
      let at = random.int(copy.length);
      // Digits keep the JSON sound, and so reach further in.
      while (round % 2 && at < copy.length - 1 && !(copy[at] >= 48 && copy[at] <= 57)) at++;
      copy[at] = round % 2 ? 48 + random.int(10) : random.int(256);
      const outcome = await readAnimatedModel(copy).catch((error) => error);
      if (outcome instanceof FormatError) refused++;
      else
        expect(
          posed(outcome.model ?? expect.fail(outcome.stack))
            .points.flat()
            .every(Number.isFinite),
        ).toBe(true);
    }
    expect(refused).toBeGreaterThan(20);
  });
});

describe('.vox', () => {
  const ELL = vox.model(
    [3, 2, 1],
    [
      [0, 0, 0, 216],
      [1, 0, 0, 216],
      [2, 0, 0, 226],
      [0, 1, 0, 236],
    ],
  );
  const POST = vox.model(
    [1, 1, 2],
    [
      [0, 0, 0, 1],
      [0, 0, 1, 1],
    ],
  );
  // The body glides and turns. The arm is mirrored, and changes its shape.
  const PUPPET = vox.file(
    ELL,
    POST,
    vox.transform(0, 1, [{ _t: '1 2 3' }, { _f: 2, _t: '5 2 9', _r: 17 }], { _name: 'body' }),
    vox.group(1, [2, 4]),
    vox.transform(2, 3),
    vox.shape(3, 0),
    vox.transform(4, 5, [{ _t: '7 0 4', _r: 20 }], { _name: 'arm' }),
    voxChunk('nSHP', 5, {}, 2, 0, { _f: 0 }, 1, { _f: 3 }),
  );

  /** The cells inside some triangles, from the faces that a ray up each line meets. Ours are turned by half. */
  function cellsIn(triangles) {
    const cells = [];
    const inVoxels = triangles.map((corners) => corners.map(([x, y, z]) => [-x * 16, y * 16, -z * 16]));
    const solid = inVoxels.filter(([a, b]) => gap([a], [b]) > 0.1);
    const low = [0, 1, 2].map((axis) => Math.min(...solid.flat().map((point) => point[axis])));
    for (let index = 0; index < 14 ** 3; index++) {
      const cell = [index % 14, Math.floor(index / 14) % 14, Math.floor(index / 196)];
      const [x, y, z] = cell.map((part, axis) => part + low[axis] + [0.31, 0.5, 0.57][axis]);
      let winding = 0;
      for (const corners of solid) {
        const sides = corners.map((a, at) => {
          const b = corners[(at + 1) % 3];
          return Math.sign((b[2] - a[2]) * (x - a[0]) - (b[0] - a[0]) * (z - a[2]));
        });
        if (corners[0][1] > y && sides.every((side) => side === sides[0])) winding += sides[0];
      }
      if (winding === 1) cells.push(cell.join());
    }
    return cells.sort();
  }

  test.each([
    ['a scene with keys', PUPPET, 4],
    ['a row of models', vox.file(ELL, POST), 2],
  ])('each frame of %s encloses the voxels that readModel finds in it', async (_, file, frames) => {
    const { model } = await readAnimatedModel(file, { frameRate: 2 });
    expect(model.clips).toEqual({ idle: frames / 2 });
    for (let frame = 0; frame < frames; frame++) {
      const expected = [];
      (await readModel(file, { frame })).model.forEach((x, y, z) => expected.push([x, y, z].join()));
      expect(cellsIn(posed(model, { idle: 1 }, frame / 2 + 0.2).triangles)).toEqual(expected.sort());
    }
  });

  test('frames form clips, and named parts take clips from code', async () => {
    const read = await readAnimatedModel(PUPPET, { frames: { wave: [3, 0] }, height: 5 });
    const model = read.model.withClips({ shrug: { seconds: 1, tracks: { arm: { position: [[0, 5, 0]] } } } });
    expect(model.clips).toEqual({ wave: 0.25, shrug: 1 });
    expect(
      gap(
        [model.bounds.min, model.bounds.max],
        [
          [-4.5, 0, -1],
          [4.5, 5, 1],
        ],
      ),
    ).toBeLessThan(1e-5);
    expect(posed(model, { shrug: 1 }).bounds.max[1]).toBeCloseTo(10, 4);
    const volumes = [0, 0.13].map((seconds) => volumeOf(posed(model, { wave: 1 }, seconds).triangles) / 6);
    expect(volumes).toEqual([expect.closeTo(6, 3), expect.closeTo(8, 3)]);
  });

  test('glass is blended, and what emits glows', async () => {
    const materials = [
      voxChunk('MATL', 226, { _type: '_emit', _emit: 1 }),
      voxChunk('MATL', 236, { _type: '_glass', _trans: 0.6 }),
    ];
    const { pieces } = (await readAnimatedModel(vox.file(ELL, ...materials))).model.rig;
    expect(pieces.map(({ color, glow }) => [color[3], glow]).sort()).toEqual([
      [0.4, 0],
      [1, 0],
      [1, 1],
    ]);
  });

  test.each([
    [PUPPET, { frames: { walk: [4] } }, 'It has no frame 4: its frames are 0 to 3.'],
    [PUPPET, { frames: { walk: [] } }, 'frames.walk must be a list of at least one frame'],
    [PUPPET, { once: ['jump'] }, 'A clip in once'],
    [PUPPET, { height: 0 }, 'height must be'],
    [vox.file(vox.model([1, 1, 1], [])), {}, 'It has nothing to draw.'],
    [vox.file(ELL, vox.transform(0, 1, [{}, { _f: 9e8 }]), vox.shape(1, 0)), {}, 'more than 4,000 frames'],
    [png([[0]]), {}, 'It is not a .vox or glTF file.'],
  ])('bad input names its fault: %#', async (file, options, message) => {
    await expect(readAnimatedModel(file, options)).rejects.toThrow(message);
  });
});
