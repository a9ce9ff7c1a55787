import type { Box, Mesh, MeshObject, Outline, RaycastHit, ReadonlyVec3, Vec3 } from 'chunkwright';
import type { FolderApi } from 'tweakpane';
import type { Playground, PlaygroundTool } from '../context.ts';
import { formatCount } from '../counts.ts';
import { isTouchScreen } from '../dom.ts';
import { keyFor } from '../hud/keys.ts';
import { ACCENT, addReadout, addStartButton, clickWord, runKey, takeUp } from './controls.ts';
import { type Dressing, DRESSINGS, lookOf, stampMesh } from './dressing.ts';
import { add, cellBefore, groundInView, HOVER, rayOf, subtract } from './ground.ts';
import { showInspector } from './inspector.ts';
import { type BuiltShape, SHAPES } from './shape-catalog.ts';

const PAINT = '#e5483f';

interface Preview {
  readonly object: MeshObject;
  readonly guides: Outline;
  /** The cell under the middle of the shape. */
  anchor: ReadonlyVec3;
}

/** Shows a shape in the world, follows its parameters, and stamps it as blocks. */
export class ShapeTool implements PlaygroundTool {
  readonly endLabel = 'Cancel';
  readonly actions = {
    Turn: (): void => this.#turn(),
    Up: (): void => this.#lift(1),
    Down: (): void => this.#lift(-1),

    Stamp: (): void => this.#stamp(),
  };
  readonly #playground: Playground;
  readonly #folder: FolderApi;
  readonly #choices = { name: 'House', turn: 0, tilt: 0, dressing: 'suggested' as Dressing, solid: true };
  readonly #values: Record<string, Record<string, number | boolean>> = {};
  readonly #showSize: (text: string) => void;
  #shape: BuiltShape;
  #preview: Preview | undefined;
  #lookBlock = 0;

  constructor(playground: Playground, folder: FolderApi) {
    this.#playground = playground;
    this.#folder = folder;
    const choices = this.#choices;
    const names = Object.fromEntries(Object.keys(SHAPES).map((name) => [name, name]));
    addStartButton(folder, 'Place a shape', () => this.#rebuild());
    const picker = folder.addBinding(choices, 'name', { label: 'Shape', options: names });
    picker.on('change', () => this.#rebuild());
    for (const name of Object.keys(SHAPES)) {
      const values = (this.#values[name] = {} as Record<string, number | boolean>);
      for (const [key, { value, ...range }] of Object.entries(SHAPES[name].parameters)) {
        values[key] = value;
        const binding = folder.addBinding(values, key, { ...range, hidden: name !== choices.name });
        binding.on('change', () => this.#rebuild());
        picker.on('change', () => (binding.hidden = name !== choices.name));
      }
    }
    const placing = [
      folder.addBinding(choices, 'turn', { label: 'Turn', min: 0, max: 355, step: 5 }),
      folder.addBinding(choices, 'tilt', { label: 'Tilt', min: -90, max: 90, step: 5 }),
      folder.addBinding(choices, 'dressing', { label: 'Made of', options: DRESSINGS }),
    ];
    for (const binding of placing) binding.on('change', () => this.#show());
    folder.addBinding(choices, 'solid', { label: 'Solid inside' });
    this.#showSize = addReadout(folder, 'Mesh');
    this.#shape = this.#build();
  }

  get hint(): string {
    const { tiles, note } = this.#shape;
    const click = `${clickWord()} ${tiles ? 'a tile to paint it, or ' : ''}the ground to move it.`;
    return `${note ? `${note}. ` : ''}${click}${isTouchScreen() ? '' : ` ${keyFor(this.#playground.player, 'turn')} turns, Enter stamps.`}`;
  }

  inspect(): void {
    this.#show();
    showInspector(this.#choices.name, this.#shape.mesh, { onChange: () => this.#show() });
  }

  onPrimary(hit: RaycastHit): void {
    const { engine, notify } = this.#playground;
    const { origin, direction } = rayOf(engine, hit);
    const { position, rotation } = this.#preview!.object.settings;
    const tile = this.#shape.tiles?.pick(origin, direction, { position, rotation });
    if (!tile || tile.distance > hit.distance + 1) {
      this.#preview!.anchor = cellBefore(engine, hit);
      this.#show();
    } else if (this.#shape.mesh.vertexCount === 4 * this.#shape.tiles!.columns * this.#shape.tiles!.rows) {
      this.#shape.tiles!.setColor(tile.column, tile.row, PAINT);
    } else notify('These tiles have been remeshed. Change a parameter for a fresh grid.');
  }

  onSecondary(hit: RaycastHit): void {
    this.onPrimary(hit);
  }

  onAim(): void {
    if (this.#lookBlock !== this.#playground.selectedBlock()) this.#show();
  }

  onKey(_code: string, event: KeyboardEvent): boolean {
    const { Turn, Up, Down, Stamp } = this.actions;
    const [turnKey] = this.#playground.player.input.keys.get('turn')!;
    return runKey({ [turnKey]: Turn, PageUp: Up, PageDown: Down, Enter: Stamp }, event);
  }

  onEnd(): void {
    this.#preview?.object.remove();
    this.#preview?.guides.remove();
    this.#preview = undefined;
  }

  #build(): BuiltShape {
    const { name } = this.#choices;
    const entries = Object.entries(this.#values[name]).map(([key, value]) => [key, Number(value)]);
    return SHAPES[name].build(Object.fromEntries(entries));
  }

  #rebuild(): void {
    this.#shape = this.#build();
    this.#show();
  }

  #turn(): void {
    this.#choices.turn = (this.#choices.turn + 90) % 360;
    this.#folder.refresh();
  }

  #lift(blocks: number): void {
    this.#preview!.anchor = add(this.#preview!.anchor, [0, blocks, 0]);
    this.#show();
  }

  /** Tilted about x, and then turned about y. Boxes that must stay axis-aligned are left alone. */
  #rotation(): number[] {
    const [turn, tilt] = [this.#choices.turn, this.#choices.tilt].map((degrees) =>
      this.#shape.guides ? 0 : (degrees * Math.PI) / 360,
    );
    const [sinTurn, cosTurn, sinTilt, cosTilt] = [
      Math.sin(turn),
      Math.cos(turn),
      Math.sin(tilt),
      Math.cos(tilt),
    ];
    return [cosTurn * sinTilt, sinTurn * cosTilt, -sinTurn * sinTilt, cosTurn * cosTilt];
  }

  /** The turned mesh, and the shift that stands it on the anchor with its low corner on the grid. */
  #posed(): { mesh: Mesh; shift: Vec3; size: Vec3 } {
    const { guides, sink = 0 } = this.#shape;
    const mesh = this.#shape.mesh.clone().transform({ rotation: this.#rotation() });
    const { min, max } = guides?.[0] ?? mesh.bounds;
    const size = subtract(max, min);
    const corner: Vec3 = [-Math.round(size[0] / 2 - 0.25), -sink, -Math.round(size[2] / 2 - 0.25)];
    return { mesh, shift: subtract(corner, min), size };
  }

  #startPreview(size: ReadonlyVec3): Preview {
    const { engine } = this.#playground;
    const anchor = groundInView(engine, Math.hypot(...size) / 2);
    if (engine.camera.mode === 'first-person') engine.camera.lookAt(add(anchor, [0, size[1] / 5, 0]));
    return {
      anchor,
      object: engine.scene.addMesh(this.#shape.mesh),
      guides: engine.scene.addOutline([], { color: ACCENT }),
    };
  }

  #show(): void {
    const { selectedBlock } = this.#playground;
    const { mesh, guides = [] } = this.#shape;
    const { shift, size } = this.#posed();
    const preview = (this.#preview ??= this.#startPreview(size));
    // A flat shape is drawn on top of the layer that it will become.
    const position = add(add(preview.anchor, shift), [0, HOVER + (size[1] < HOVER ? 1 : 0), 0]);
    preview.object.mesh = mesh;
    preview.object.set({
      position,
      rotation: this.#rotation(),
      doubleSided: this.#shape.isOpen ?? false,
      ...lookOf(this.#playground, this.#shape, this.#choices.dressing),
    });
    preview.guides.set(
      guides.map(({ min, max }): Box => ({ min: add(min, position), max: add(max, position) })),
    );
    this.#lookBlock = selectedBlock();
    this.#showSize(`${formatCount(mesh.triangleCount)} triangles`);
    takeUp(this.#playground, this);
  }

  #stamp(): void {
    const { mesh, shift } = this.#posed();
    const { dressing, solid } = this.#choices;
    const dressed = { mesh: mesh.transform({ position: shift }), blocks: this.#shape.blocks };
    stampMesh(this.#playground, dressed, this.#preview!.anchor, {
      dressing,
      fill: solid && !this.#shape.isOpen ? 'solid' : 'surface',
    });
  }
}
