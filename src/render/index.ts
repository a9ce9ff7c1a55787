export { Camera, type CameraMode, type Ray } from './scene/camera.ts';
export type { MeshObject, MeshOptions } from './scene/mesh-object.ts';
export type { Outline, OutlineOptions, Scene } from './scene/scene.ts';
