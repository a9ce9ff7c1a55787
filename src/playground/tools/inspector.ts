import type { Mesh } from 'chunkwright';
import { formatCount } from '../counts.ts';
import { element, messageOf, showDialog } from '../dom.ts';
import { type Operation, OPERATIONS } from './mesh-operations.ts';
import { VIEWS } from './mesh-views.ts';

export interface InspectorOptions {
  readonly note?: string;
  /** Called after an operation, which changes the mesh in place. */
  readonly onChange?: () => void;
}

function summaryOf({ vertexCount, triangleCount, indices, byteLength, bounds }: Mesh): string {
  const size = bounds.max.map((high, axis) => Number((high - bounds.min[axis]).toFixed(2)));
  return [
    `${formatCount(vertexCount)} vertices`,
    `${formatCount(triangleCount)} triangles`,
    `${indices.BYTES_PER_ELEMENT * 8}-bit indices`,
    `${formatCount(byteLength)} bytes`,
    size.join(' × '),
  ].join(' · ');
}

/** A dialog with a mesh's vertices, triangles, UVs and bytes, and the operations on it. */
export function showInspector(
  title: string,
  mesh: Mesh,
  { note = '', onChange }: InspectorOptions = {},
): void {
  const summary = element('p', { className: 'summary' });
  const view = element('div', { className: 'view', role: 'tabpanel' });
  const message = element('p', { className: 'message', role: 'status' }, note);
  let viewName = 'Vertices';

  const tabs = Object.keys(VIEWS).map((name) =>
    element('button', { role: 'tab', onclick: () => show(name) }, name),
  );
  const show = (name: string): void => {
    viewName = name;
    for (const tab of tabs) tab.ariaSelected = String(tab.textContent === name);
    summary.textContent = summaryOf(mesh);
    view.replaceChildren(...VIEWS[name](mesh));
  };
  const run = async (operation: Operation): Promise<void> => {
    const { version } = mesh;
    try {
      message.textContent = (await operation(mesh)) ?? '';
      message.classList.remove('failed');
    } catch (error) {
      message.textContent = messageOf(error);
      message.classList.add('failed');
    }
    if (mesh.version === version) return;
    show(viewName);
    onChange?.();
  };
  const operations = Object.entries(OPERATIONS).flatMap(([group, members]) => [
    element('span', {}, group),
    element(
      'div',
      {},
      ...Object.entries(members).map(([label, operation]) =>
        element('button', { onclick: () => run(operation) }, label),
      ),
    ),
  ]);

  show(viewName);
  showDialog(
    'inspector',
    title,
    summary,
    element('div', { role: 'tablist' }, ...tabs),
    view,
    element('div', { className: 'operations' }, ...operations),
    message,
  );
}
