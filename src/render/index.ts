export { Camera, type CameraMode, type Ray } from './scene/camera.ts';
export type { MeshObject, MeshOptions, Outline, OutlineOptions, Scene } from './scene/scene.ts';
