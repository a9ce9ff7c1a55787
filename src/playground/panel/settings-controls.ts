import { type Engine, SETTINGS, type Settings } from 'chunkwright';
import type { FolderApi, ListInputBindingApi } from 'tweakpane';
import { labelOf } from './labels.ts';

export type SettingName = Exclude<keyof Settings, 'timeOfDay'>;

/** Ranges too wide for a slider are offered as a list. */
const PRESETS: Partial<Record<SettingName, readonly number[]>> = {
  viewDistance: [32, 48, 64, 96, 128, 192, 256, 384, 512, 1024, 2048, 4096, 8192, 16_384],
  detailDistance: [64, 96, 128, 192, 256, 384, 512],
  maxPixels: [0.25e6, 0.5e6, 1e6, 2e6, 4e6, 3840 * 2160],
  targetFrameRate: [0, 30, 60, 90, 120],
  dayLength: [0, 30, 120, 600, 1200, 3600, 86_400],
};

function choiceLabel(name: SettingName, value: unknown): string {
  if (name === 'dayLength') return value === 0 ? 'Clock stopped' : `${Number(value) / 60} min`;
  if (name === 'maxPixels') return `${Number((Number(value) / 1e6).toFixed(2))} million`;
  if (name === 'targetFrameRate') return value === 0 ? 'Off' : `${value} a second`;
  return /^(gpu|cpu|uv)$/.test(String(value)) ? String(value).toUpperCase() : labelOf(String(value));
}

/** A control for one setting, which also follows changes made elsewhere. */
export function addSetting(folder: FolderApi, engine: Engine, name: SettingName): void {
  const range = SETTINGS[name];
  const values = { [name]: engine.settings[name] };
  const listed = (): { text: string; value: unknown }[] => {
    const choices =
      'choices' in range
        ? range.choices
        : [...new Set([...PRESETS[name]!, Number(engine.settings[name])])].sort((a, b) => a - b);
    return choices.map((value) => ({ text: choiceLabel(name, value), value }));
  };
  const isSwitch = typeof values[name] === 'boolean';
  const binding = folder.addBinding(values, name, {
    label: labelOf(name),
    ...(!isSwitch && { options: listed() }),
  });
  binding.on('change', ({ value }) => {
    if (value !== engine.settings[name]) engine.configure({ [name]: value });
  });
  engine.on('settingsChanged', () => {
    if (values[name] === engine.settings[name]) return;
    if (!isSwitch) (binding as ListInputBindingApi<unknown>).options = listed();
    values[name] = engine.settings[name];
    binding.refresh();
  });
}

/** A control for something that changes by itself or by other means. It holds still while it is being typed in. */
export function addLiveControl<Value>(
  folder: FolderApi,
  engine: Engine,
  control: { get(): Value; set(value: Value): void },
  parameters: Parameters<FolderApi['addBinding']>[2],
): void {
  const state = { value: control.get() };
  const binding = folder.addBinding(state, 'value', parameters);
  let isRefreshing = false;
  binding.on('change', ({ value }) => {
    if (!isRefreshing) control.set(value);
  });
  engine.on('frame', () => {
    if (
      !folder.expanded ||
      state.value === control.get() ||
      binding.element.querySelector('input[type=text]:focus')
    )
      return;
    state.value = control.get();
    isRefreshing = true;
    binding.refresh();
    isRefreshing = false;
  });
}
