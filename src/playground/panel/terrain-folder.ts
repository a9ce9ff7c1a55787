import type { FolderApi } from 'tweakpane';
import type { Playground } from '../context.ts';
import { messageOf } from '../dom.ts';
import { GENERATORS } from '../options.ts';
import { labelOf } from './labels.ts';
import { explainLeftBuilds } from './left-build.ts';

const RANDOM_SEEDS = 1_000_000;

/** The choice of generator and its parameters, previewed as they change. */
export function fillTerrainFolder(folder: FolderApi, playground: Playground): void {
  const { engine, notify } = playground;
  const explained = explainLeftBuilds(playground);
  const ranges = GENERATORS.terrain.parameters;
  const choice = { generator: 'terrain' };
  const values = Object.fromEntries(Object.entries(ranges).map(([name, range]) => [name, range.default]));
  let isRefreshing = false;
  let switching = 0;

  const apply = async (): Promise<void> => {
    if (isRefreshing) return;
    const kind = GENERATORS[choice.generator] ?? GENERATORS.terrain;
    // A slider's steps are not exact in binary, and each distinct number is a world of its own.
    const parameters = Object.keys(kind.parameters).map((name) => [name, Number(values[name].toFixed(6))]);
    switching++;
    try {
      await explained(() => engine.setGenerator(kind.create(Object.fromEntries(parameters))));
    } catch (error) {
      notify(messageOf(error), 'error');
    }
    switching--;
    refresh();
  };

  const options = Object.fromEntries(Object.entries(GENERATORS).map(([name, { label }]) => [label, name]));
  folder.addBinding(choice, 'generator', { label: 'Generator', options }).on('change', apply);
  const bindings = Object.entries(ranges).map(([name, { min, max, step }]) => {
    // A slider is no use for four billion seeds.
    const limits = name === 'seed' ? { min, format: (seed: number) => seed.toFixed(0) } : { min, max };
    return {
      name,
      binding: folder.addBinding(values, name, { label: labelOf(name), step, ...limits }).on('change', apply),
    };
  });
  const random = folder.addButton({ title: 'Random seed' }).on('click', () => {
    values.seed = Math.floor(Math.random() * RANDOM_SEEDS);
    folder.refresh();
  });

  function refresh(): void {
    // While a slider is being dragged, the engine lags behind it.
    if (switching > 0) return;
    const { name, parameters = {} } = engine.generator;
    const shown = Object.hasOwn(GENERATORS, name) ? GENERATORS[name].parameters : {};
    choice.generator = name;
    for (const key of Object.keys(shown)) values[key] = Number(parameters[key] ?? values[key]);
    for (const { name: key, binding } of bindings) binding.hidden = !(key in shown);
    random.hidden = !('seed' in shown);
    isRefreshing = true;
    folder.refresh();
    isRefreshing = false;
  }
  engine.on('worldChanged', refresh);
  refresh();
}
