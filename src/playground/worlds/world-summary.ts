import type { WorldInfo } from 'chunkwright';
import { minecraftSaveOf } from 'chunkwright/formats';
import { element } from '../dom.ts';
import { GENERATORS } from '../options.ts';

const UNITS = [
  ['year', 31_536_000_000],
  ['month', 2_592_000_000],
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const;

function timeAgo(time: number): string {
  const elapsed = Date.now() - time;
  const unit = UNITS.find(([, length]) => elapsed >= length);
  if (!unit) return 'just now';
  return new Intl.RelativeTimeFormat('en', { numeric: 'auto' }).format(
    -Math.floor(elapsed / unit[1]),
    unit[0],
  );
}

function details({ generator, isPreview, editedChunks, edited }: WorldInfo): string {
  const seed = generator?.parameters.seed;
  const kind =
    generator && Object.hasOwn(GENERATORS, generator.name)
      ? GENERATORS[generator.name].label
      : minecraftSaveOf(generator)
        ? 'Minecraft save'
        : generator?.name;
  const terrain = `${kind}${seed === undefined ? '' : `, seed ${seed}`}`;
  if (isPreview) return `${terrain} · kept once you build or name it`;
  const chunks = `${editedChunks.toLocaleString('en')} edited ${editedChunks === 1 ? 'chunk' : 'chunks'}`;
  return [terrain, chunks, timeAgo(edited)].join(' · ');
}

/** A block whose top has a colour of the terrain's own, so that worlds on one terrain look related. */
function emblem({ generator }: WorldInfo): HTMLElement {
  const text = JSON.stringify(generator ?? '');
  const hue = [...text].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 360, 0);
  const block = element('span', { className: 'emblem' });
  block.style.setProperty('--hue', String(hue));
  return block;
}

/** The emblem, name and details of a world. */
export function worldSummary(world: WorldInfo, isCurrent: boolean): HTMLElement {
  const title = element('div', { className: 'title' }, element('strong', { title: world.name }, world.name));
  if (isCurrent) title.append(element('span', { className: 'tag' }, 'Playing'));
  if (world.hasUnsavedEdits) title.append(element('span', { className: 'tag unsaved' }, 'Not saved'));
  const line = element('small', {}, world.problem ?? details(world));
  return element('div', { className: 'summary' }, emblem(world), element('div', {}, title, line));
}
