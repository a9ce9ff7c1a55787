export { Camera, type CameraMode, type Ray } from './camera.ts';
export type { MeshObject, MeshOptions, Outline, OutlineOptions, Scene } from './scene.ts';
