// The mesher without the engine: its output drawn by three.js.
import { BlockRegistry, chunkToMesh, createMesher } from 'chunkwright';
import * as THREE from 'three';

const blocks = new BlockRegistry();
const [green, blue] = ['#58b847', '#3f7fe0'].map((color) => blocks.add({ name: color, color }));

// A chunk comes with one layer of its neighbours around it, and is indexed x + side * (z + side * y).
const size = 32;
const side = size + 2;
const voxels = new Uint16Array(side ** 3).map((_, index) => {
  const [x, z, y] = [index, index / side, index / side ** 2].map(
    (place) => (Math.floor(place) % side) - 16.5,
  );
  if (Math.hypot(x, y, z) > 15) return 0;
  return Math.sin(x / 4) + Math.sin(y / 3) + Math.sin(z / 5) > 0.4 ? green : blue;
});

const mesher = await createMesher('greedy', { blocks });
const mesh = chunkToMesh(mesher.mesh({ size, voxels }), blocks);

const geometry = new THREE.BufferGeometry().setIndex(new THREE.BufferAttribute(mesh.indices, 1));
for (const [name, components] of Object.entries({ position: 3, normal: 3, color: 4 })) {
  geometry.setAttribute(name, new THREE.BufferAttribute(mesh.getAttribute(name), components));
}

const scene = new THREE.Scene().add(
  new THREE.Mesh(geometry.center(), new THREE.MeshLambertMaterial({ vertexColors: true })),
  new THREE.HemisphereLight('white', 'gray', 3),
);
const camera = new THREE.PerspectiveCamera(45, innerWidth / innerHeight);
camera.position.set(26, 22, 34);
camera.lookAt(0, 0, 0);

const renderer = new THREE.WebGLRenderer();
renderer.setSize(innerWidth, innerHeight);
document.body.append(renderer.domElement);
renderer.render(scene, camera);
