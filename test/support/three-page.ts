// Runs in the page: draws a GLB with three.js, evenly lit, as one of our cameras would see it.
import * as THREE from 'three';
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

export async function showGlb(data, { position, target, fov }) {
  const { scene: model } = await new GLTFLoader()
    .setMeshoptDecoder(MeshoptDecoder)
    .parseAsync(data.buffer, '');
  const scene = new THREE.Scene().add(model, new THREE.AmbientLight('white', Math.PI));
  scene.background = new THREE.Color('black');
  const camera = new THREE.PerspectiveCamera(THREE.MathUtils.radToDeg(fov), innerWidth / innerHeight);
  camera.position.set(...position);
  camera.lookAt(...target);

  const renderer = new THREE.WebGLRenderer({ preserveDrawingBuffer: true });
  renderer.setSize(innerWidth, innerHeight);
  renderer.domElement.style.cssText += 'position: fixed; inset: 0';
  document.body.append(renderer.domElement);
  renderer.render(scene, camera);
}
