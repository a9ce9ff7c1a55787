import { createBox, createFlatGenerator, Engine } from 'chunkwright';
import * as THREE from 'three';
import { Renderer } from '../../src/render/renderer.ts';
import { median } from '../timing.ts';

const [WARM_UPS, FRAMES] = [20, 40];
const SIZE = 0.2;

/** x, y, z and yaw for each object, on circles in front of the camera, at the pace of a walk. */
function placesAt(frame, count) {
  const places = new Float64Array(count * 4);
  for (let index = 0; index < count; index++) {
    const angle = index + frame / 15;
    const [x, z] = [((index % 100) - 50) / 3, -10 - Math.floor(index / 100) / 3];
    places.set([x + Math.cos(angle), 1 + (index % 7) / 2, z + Math.sin(angle), -angle], index * 4);
  }
  return places;
}

/** Each contender moves its objects, draws them, and gives the main thread's milliseconds for both. */
async function ours(count, add) {
  const engine = await Engine.create({
    canvas: document.querySelector('canvas'),
    generator: createFlatGenerator(),
    store: false,
    animate: false,
    viewDistance: 64,
    quality: 'low',
  });
  engine.teleport(0, 12, 10);
  engine.camera.lookAt([0, 0, -25]);
  const objects = Array.from({ length: count }, () => add(engine));
  await engine.whenIdle();

  let spent = 0;
  const { render } = Renderer.prototype;
  const timed = (work) => {
    const started = performance.now();
    const result = work();
    spent += performance.now() - started;
    return result;
  };
  Renderer.prototype.render = function (...parts) {
    const before = spent;
    const picture = timed(() => render.apply(this, parts));
    if (!picture) spent = before;
    return picture;
  };
  return {
    draws: () => engine.stats.drawCalls,
    async frame(places) {
      spent = 0;
      timed(() => {
        for (let index = 0, at = 0; index < count; index++, at += 4)
          objects[index].set({ position: [places[at], places[at + 1], places[at + 2]], yaw: places[at + 3] });
      });
      const moving = spent;
      await engine.nextFrame();
      return [moving, spent - moving];
    },
    dispose() {
      Renderer.prototype.render = render;
      engine.dispose();
    },
  };
}

function three(count) {
  const renderer = new THREE.WebGLRenderer();
  renderer.setSize(160, 90);
  const mesh = new THREE.InstancedMesh(
    new THREE.BoxGeometry(SIZE, SIZE, SIZE),
    new THREE.MeshLambertMaterial(),
    count,
  );
  mesh.instanceMatrix.setUsage(THREE.DynamicDrawUsage);
  // It culls nothing, and so spares itself the bounds.
  mesh.frustumCulled = false;
  const scene = new THREE.Scene().add(mesh, new THREE.AmbientLight());
  const camera = new THREE.PerspectiveCamera(70, 16 / 9);
  camera.position.set(0, 12, 10);
  camera.lookAt(0, 0, -25);
  const stand = new THREE.Object3D();
  return {
    async frame(places) {
      const started = performance.now();
      for (let index = 0, at = 0; index < count; index++, at += 4) {
        stand.position.set(places[at], places[at + 1], places[at + 2]);
        stand.rotation.y = places[at + 3];
        stand.updateMatrix();
        mesh.setMatrixAt(index, stand.matrix);
      }
      mesh.instanceMatrix.needsUpdate = true;
      const moved = performance.now();
      renderer.render(scene, camera);
      const times = [moved - started, performance.now() - moved];
      // The software GPU would otherwise still be at work in the other's turn.
      const gl = renderer.getContext();
      gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
      return times;
    },
    dispose: () => renderer.dispose(),
  };
}

/** The median frame of each, in turns. */
export async function moveObjects(count) {
  const box = createBox({ size: [SIZE, SIZE, SIZE] });
  const contenders = [await ours(count, ({ scene }) => scene.addMesh(box)), three(count)];
  const times = contenders.map(() => []);
  for (let frame = -WARM_UPS; frame < FRAMES; frame++) {
    const places = placesAt(frame, count);
    for (const [index, contender] of contenders.entries()) times[index].push(await contender.frame(places));
  }
  const draws = contenders[0].draws();
  for (const contender of contenders) contender.dispose();
  const [own, other] = times.map((all) => {
    const frames = all.slice(WARM_UPS);
    return {
      moving: median(frames.map(([moving]) => moving)),
      drawing: median(frames.map(([, drawing]) => drawing)),
      total: median(frames.map(([moving, drawing]) => moving + drawing)),
    };
  });
  return { draws, own, other };
}
