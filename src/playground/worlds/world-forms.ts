import {
  createFlatGenerator,
  createIslandsGenerator,
  createTerrainGenerator,
  type TerrainGenerator,
  type WorldInfo,
} from 'chunkwright';
import { element } from '../dom.ts';

const MAX_NAME_LENGTH = 100;
const randomSeed = (): number => Math.floor(Math.random() * 100_000);

const TERRAINS: Readonly<Record<string, () => TerrainGenerator | undefined>> = {
  'A new landscape': () => createTerrainGenerator({ seed: randomSeed() }),
  'This terrain': () => undefined,
  'Floating islands': () => createIslandsGenerator({ seed: randomSeed() }),
  'Flat ground': () => createFlatGenerator(),
};

/** A form in the list. Escape cancels it, and leaves the dialog open. */
function inlineForm(
  fields: Node[],
  confirm: HTMLButtonElement,
  submit: () => void,
  cancel: () => void,
): HTMLFormElement {
  const buttons = element(
    'div',
    { className: 'actions' },
    element('button', { type: 'button', onclick: cancel }, 'Cancel'),
    confirm,
  );
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    submit();
  };
  const onkeydown = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape') return;
    event.preventDefault();
    cancel();
  };
  return element('form', { onsubmit, onkeydown }, ...fields, buttons);
}

function nameField(properties: Partial<HTMLInputElement>): HTMLInputElement {
  return element('input', {
    ariaLabel: 'Name',
    maxLength: MAX_NAME_LENGTH,
    autocomplete: 'off',
    ...properties,
  });
}

export function createForm(
  create: (options: { name?: string; generator?: TerrainGenerator }) => void,
  cancel: () => void,
): HTMLFormElement {
  const name = nameField({ placeholder: 'Name' });
  const options = Object.keys(TERRAINS).map((label) => element('option', {}, label));
  const terrain = element('select', { ariaLabel: 'Terrain' }, ...options);
  const submit = (): void =>
    create({ name: name.value.trim() || undefined, generator: TERRAINS[terrain.value]() });
  return inlineForm([name, terrain], element('button', { className: 'primary' }, 'Create'), submit, cancel);
}

export function renameForm(
  world: WorldInfo,
  rename: (name: string) => void,
  cancel: () => void,
): HTMLFormElement {
  const name = nameField({ value: world.name, required: true, onfocus: () => name.select() });
  return inlineForm(
    [name],
    element('button', { className: 'primary' }, 'Save'),
    () => rename(name.value),
    cancel,
  );
}

/** Asks before something that cannot be undone. */
export function confirmForm(
  question: string,
  label: string,
  confirm: () => void,
  cancel: () => void,
): HTMLFormElement {
  return inlineForm(
    [element('p', {}, question)],
    element('button', { className: 'danger' }, label),
    confirm,
    cancel,
  );
}

export function deleteForm(world: WorldInfo, remove: () => void, cancel: () => void): HTMLFormElement {
  const question = `Delete “${world.name}” and all that is built in it? This cannot be undone.`;
  return confirmForm(question, 'Delete for good', remove, cancel);
}
