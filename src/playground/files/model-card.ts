import { FORMAT_LIMITS } from 'chunkwright/formats';
import { counted, formatCount } from '../counts.ts';
import { element } from '../dom.ts';
import { hudButton } from '../hud/buttons.ts';
import { EXPORT_KINDS } from './export.ts';
import type { ExportKind, ImportedModel, ImportOptions } from './file-tasks.ts';

export interface CardActions {
  change(options: ImportOptions): void;
  place(): void;
  export(kind: ExportKind): void;
  close(): void;
}

const MAX_LISTED_NAMES = 500;
const MAX_HEIGHT = 512;
const USUAL_HEIGHT = 64;
const ENCODINGS = {
  '': 'Guess',
  brightness: 'Brightness',
  'terrain-rgb': 'Terrain-RGB',
  terrarium: 'Terrarium',
};

function numberField(
  label: string,
  value: number,
  min: number,
  max: number,
  change: (value: number) => void,
): HTMLElement {
  const input = element('input', {
    type: 'number',
    min: `${min}`,
    max: `${max}`,
    value: `${value}`,
    required: true,
  });
  input.onchange = () => input.reportValidity() && change(input.valueAsNumber);
  return element('label', {}, label, input);
}

function optionFields(
  { format, frames = 1, model }: ImportedModel,
  options: ImportOptions,
  { change }: CardActions,
): HTMLElement[] {
  const resolution = (sides: readonly number[]): HTMLElement =>
    numberField(
      'Resolution',
      options.resolution ?? Math.max(...sides),
      1,
      FORMAT_LIMITS.resolution,
      (value) => change({ resolution: value }),
    );
  if (format === 'schem') return [];
  if (format === 'vox') {
    return frames > 1
      ? [numberField('Frame', options.frame ?? 0, 0, frames - 1, (frame) => change({ frame }))]
      : [];
  }
  if (format === 'png' || format === 'jpeg') {
    const heightField = numberField('Height', options.height ?? USUAL_HEIGHT, 1, MAX_HEIGHT, (height) =>
      change({ height }),
    );
    const encoding = element(
      'select',
      {},
      ...Object.entries(ENCODINGS).map(([value, label]) =>
        element('option', { value, selected: value === options.encoding }, label),
      ),
    );
    encoding.onchange = () =>
      change({ encoding: (encoding.value || undefined) as ImportOptions['encoding'] });
    const stretch = element('input', { type: 'checkbox', checked: options.range === 'auto' });
    stretch.onchange = () => change({ range: stretch.checked ? 'auto' : undefined });
    return [
      resolution([model.size[0], model.size[2]]),
      heightField,
      element('label', {}, 'Encoding', encoding),
      element('label', {}, 'Stretch the range', stretch),
    ];
  }
  const solid = element('input', { type: 'checkbox', checked: options.fill === 'solid' });
  solid.onchange = () => change({ fill: solid.checked ? 'solid' : 'surface' });
  return [resolution(model.size), element('label', {}, 'Fill the inside', solid)];
}

function unknownList({ unknownBlocks = [] }: ImportedModel): HTMLElement[] {
  if (unknownBlocks.length === 0) return [];
  const rows = unknownBlocks
    .slice(0, MAX_LISTED_NAMES)
    .map((block) => `${block.name} × ${formatCount(block.count)}`);
  if (unknownBlocks.length > rows.length)
    rows.push(`and ${formatCount(unknownBlocks.length - rows.length)} more`);
  const summary = element('summary', {}, `Unknown blocks: ${formatCount(unknownBlocks.length)}`);
  return [element('details', {}, summary, element('ul', {}, ...rows.map((row) => element('li', {}, row))))];
}

/** What was read from a file, with its options and what can be done with it. */
export function modelCard(
  name: string,
  imported: ImportedModel,
  options: ImportOptions,
  actions: CardActions,
): HTMLElement {
  const { size, voxelCount } = imported.model;
  const exports = Object.entries(EXPORT_KINDS).map(([kind, { label }]) =>
    hudButton({ onclick: () => actions.export(kind as ExportKind), ariaLabel: `Export as ${label}` }, label),
  );
  return element(
    'section',
    { className: 'model-card', ariaLabel: 'Imported model' },
    element('h2', {}, name),
    hudButton({ className: 'close', ariaLabel: 'Close the model', onclick: actions.close }, '×'),
    element('p', { className: 'facts' }, `${size.join(' × ')}, ${counted(voxelCount, 'voxel')}`),
    ...optionFields(imported, options, actions),
    ...imported.warnings.map((warning) => element('p', { className: 'warning' }, warning)),
    ...unknownList(imported),
    hudButton({ onclick: actions.place }, 'Place in front of me'),
    element('div', { className: 'exports' }, 'Export', ...exports),
  );
}
