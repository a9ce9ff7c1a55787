import { createPolygon, type MeshObject, type RaycastHit, type ReadonlyVec3, type Vec3 } from 'chunkwright';
import type { FolderApi } from 'tweakpane';
import type { Playground, PlaygroundTool } from '../context.ts';
import { addReadout, addStartButton, clickWord, runKey, takeUp } from './controls.ts';
import { type DressedMesh, type Dressing, DRESSINGS, lookOf, stampMesh } from './dressing.ts';
import { add, cellBefore, groundInView, groundLevel, HOVER, rayOf } from './ground.ts';
import { showInspector } from './inspector.ts';
import { PolygonHandles } from './polygon-handles.ts';

const FIRST_OUTLINE: readonly (readonly [number, number])[] = [
  [-3, -4],
  [3, -4],
  [5, 1],
  [0, 5],
  [-5, 1],
];
const RADIUS = 5;
/** A quarter turn about x, so that the polygon's front faces up. */
const LIE_FLAT = [-Math.SQRT1_2, 0, 0, Math.SQRT1_2];

interface Preview {
  readonly object: MeshObject;
  readonly handles: PolygonHandles;
  readonly restoreCamera: () => void;
  anchor: ReadonlyVec3;
}

/** From the eyes, a polygon on the ground is a thin strip. Returns the function that goes back to them. */
function lookFromAbove({ engine: { camera }, player }: Playground): () => void {
  const { mode, pitch } = camera;
  if (mode !== 'first-person') return () => {};
  player.setCameraMode('orbit');
  Object.assign(camera, { pitch: -0.95, distance: 13 / Math.min(1, camera.aspect * 1.4) });
  return () => {
    if (camera.mode !== 'orbit') return;
    player.setCameraMode(mode);
    camera.pitch = pitch;
  };
}

/** A textured polygon on the ground, whose points can be dragged, added and removed. */
export class PolygonTool implements PlaygroundTool {
  readonly hint = `Drag a point, or a + to add one. ${clickWord()} the ground to move it.`;
  readonly endLabel = 'Cancel';
  readonly actions = {
    'Remove point': (): void => this.#removePoint(),
    'Add hole': (): void => this.#addRing(),

    Stamp: (): void => this.#stamp(),
  };
  readonly #playground: Playground;
  readonly #choices = { height: 0, dressing: 'suggested' as Dressing };
  readonly #polygon = createPolygon({ paths: [FIRST_OUTLINE] });
  readonly #showArea: (text: string) => void;
  readonly #showCursor: (text: string) => void;
  #preview: Preview | undefined;
  #lookBlock = 0;

  constructor(playground: Playground, folder: FolderApi) {
    this.#playground = playground;
    addStartButton(folder, 'Edit a polygon', () => this.#start());
    folder
      .addBinding(this.#choices, 'height', { label: 'Extrude', min: 0, max: 32, step: 1 })
      .on('change', () => this.#start());
    folder
      .addBinding(this.#choices, 'dressing', { label: 'Made of', options: DRESSINGS })
      .on('change', () => this.#start());
    this.#showArea = addReadout(folder, 'Area');
    this.#showCursor = addReadout(folder, 'The cursor is');
    folder.addButton({ title: 'Start afresh' }).on('click', () => this.#setPaths([FIRST_OUTLINE]));
  }

  inspect(): void {
    this.#start();
    showInspector('Polygon', this.#preview!.object.mesh);
  }

  onPrimary(hit: RaycastHit): void {
    if (this.#isOver(hit)) return;
    this.#preview!.anchor = this.#clearOfGround(cellBefore(this.#playground.engine, hit));
    this.#show();
  }

  onSecondary(hit: RaycastHit): void {
    this.onPrimary(hit);
  }

  onAim(hit: RaycastHit | undefined): void {
    this.#showCursor(hit && this.#isOver(hit) ? 'inside' : 'outside');
    if (this.#lookBlock !== this.#playground.selectedBlock()) this.#show();
  }

  onKey(_code: string, event: KeyboardEvent): boolean {
    const lift = (blocks: number) => (): void => {
      this.#preview!.anchor = add(this.#preview!.anchor, [0, blocks, 0]);
      this.#show();
    };
    const { 'Remove point': remove, Stamp } = this.actions;
    return runKey(
      { Delete: remove, Backspace: remove, Enter: Stamp, PageUp: lift(1), PageDown: lift(-1) },
      event,
    );
  }

  onEnd(): void {
    this.#preview?.object.remove();
    this.#preview?.handles.remove();
    this.#preview?.restoreCamera();
    this.#preview = undefined;
  }

  #isOver(hit: RaycastHit): boolean {
    const { origin, direction } = rayOf(this.#playground.engine, hit);
    const point = this.#preview!.handles.pointAt(origin, direction);
    return point !== undefined && this.#polygon.contains(...point);
  }

  /** Raises a place until the ground no longer covers the polygon's points. */
  #clearOfGround([x, y, z]: ReadonlyVec3): Vec3 {
    const levels = this.#polygon.paths
      .flat()
      .map(([right, ahead]) => groundLevel(this.#playground.engine, x + right, z - ahead));
    return [x, Math.min(y + RADIUS, Math.max(y, ...levels)), z];
  }

  #start(): void {
    const { engine } = this.#playground;
    takeUp(this.#playground, this);
    this.#preview ??= {
      object: engine.scene.addMesh(this.#polygon, { rotation: LIE_FLAT, doubleSided: true }),
      handles: new PolygonHandles(engine, this.#polygon, () => this.#show()),
      restoreCamera: lookFromAbove(this.#playground),
      anchor: this.#clearOfGround(groundInView(engine, RADIUS)),
    };
    this.#show();
  }

  #dressed(height: number): DressedMesh {
    return {
      mesh: height ? this.#polygon.extrude(height) : this.#polygon,
      blocks: ['bricks', 'stone_bricks'],
    };
  }

  #show(): void {
    const { object, handles, anchor } = this.#preview!;
    const { height, dressing } = this.#choices;
    const dressed = this.#dressed(height);
    object.mesh = dressed.mesh;
    object.set({ position: add(anchor, [0, HOVER, 0]), ...lookOf(this.#playground, dressed, dressing) });
    handles.origin = add(anchor, [0, height, 0]);
    this.#lookBlock = this.#playground.selectedBlock();
    this.#showArea(this.#polygon.area.toFixed(2));
  }

  #setPaths(paths: readonly (readonly (readonly [number, number])[])[]): void {
    this.#polygon.setPaths(paths);
    this.#start();
    this.#preview!.handles.rebuild();
  }

  /** By the even-odd rule the ring is a hole while it is inside, and another part once dragged out. */
  #addRing(): void {
    const { paths } = this.#polygon;
    const [x, y] = [0, 1].map(
      (axis) =>
        Math.round(paths[0].reduce((sum, point) => sum + point[axis], 0) / paths[0].length) +
        paths.length -
        1,
    );
    this.#setPaths([
      ...paths,
      [
        [x - 2, y - 2],
        [x + 2, y - 2],
        [x, y + 2],
      ],
    ]);
  }

  #removePoint(): void {
    if (this.#preview!.handles.removeSelected()) return;
    this.#playground.notify('Touch a point first. The last three stay.');
  }

  #stamp(): void {
    const { height, dressing } = this.#choices;
    // A flat polygon paves the ground that it lies on.
    const { mesh, blocks } = this.#dressed(height);
    const dressed = { mesh: mesh.clone().transform({ rotation: LIE_FLAT }), blocks };
    stampMesh(this.#playground, dressed, add(this.#preview!.anchor, [0, height ? 0 : -1, 0]), {
      dressing,
      fill: height ? 'solid' : 'surface',
    });
  }
}
