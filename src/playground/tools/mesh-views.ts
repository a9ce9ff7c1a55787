import type { Mesh, VertexAttribute } from 'chunkwright';
import { formatCount } from '../counts.ts';
import { element } from '../dom.ts';
import { ACCENT } from './controls.ts';

const PAGE_ROWS = 50;
const BYTE_ROWS = 4;
const MAP_PIXELS = 640;
const MAP_MARGIN = 36;
const MAX_GRID_LINES = 64;

const formatNumbers = (values: readonly number[]): string =>
  values.map((value) => Number(value.toFixed(3))).join(', ');

/** A hue for each attribute, the same in every view. */
function tinted<Tinted extends HTMLElement>(node: Tinted, { shaderLocation }: VertexAttribute): Tinted {
  node.style.setProperty('--hue', String(45 + shaderLocation * 97));
  node.classList.add('tinted');
  return node;
}

function pagedTable(
  headings: readonly HTMLElement[],
  count: number,
  rowAt: (index: number) => string[],
): Node[] {
  const body = element('tbody');
  const range = element('span');
  const [back, forward] = ['Previous', 'Next'].map((label) => element('button', {}, label));
  const showFrom = (first: number): void => {
    const end = Math.min(count, first + PAGE_ROWS);
    const rows = Array.from({ length: end - first }, (_, offset) => [
      String(first + offset),
      ...rowAt(first + offset),
    ]);
    body.replaceChildren(
      ...rows.map((cells) => element('tr', {}, ...cells.map((text) => element('td', {}, text)))),
    );
    range.textContent = count
      ? `${formatCount(first)} to ${formatCount(end - 1)} of ${formatCount(count)}`
      : 'None';
    Object.assign(back, { disabled: first === 0, onclick: () => showFrom(first - PAGE_ROWS) });
    Object.assign(forward, { disabled: end === count, onclick: () => showFrom(end) });
  };
  showFrom(0);
  const head = element('thead', {}, element('tr', {}, element('th', {}, '#'), ...headings));
  return [
    element('div', { className: 'scroller' }, element('table', {}, head, body)),
    element('div', { className: 'pager' }, back, range, forward),
  ];
}

function vertexTable(mesh: Mesh): Node[] {
  const headings = mesh.layout.attributes.map((attribute) =>
    tinted(element('th', {}, attribute.name), attribute),
  );
  return pagedTable(headings, mesh.vertexCount, (index) =>
    Object.values(mesh.getVertex(index)).map(formatNumbers),
  );
}

function triangleList(mesh: Mesh): Node[] {
  const headings = ['vertices', 'sub-mesh', 'corners'].map((text) => element('th', {}, text));
  return pagedTable(headings, mesh.triangleCount, (triangle) => {
    const first = triangle * 3;
    const vertices = [...mesh.indices.subarray(first, first + 3)];
    const part = mesh.subMeshes.findIndex(({ start, count }) => first >= start && first < start + count);
    const corners = vertices.map((vertex) => `(${formatNumbers(mesh.getVertex(vertex).position)})`);
    return [vertices.join(', '), mesh.subMeshes[part]?.name ?? String(part), corners.join(' ')];
  });
}

function uvMap(mesh: Mesh): Node[] {
  const uv = mesh.getAttribute('uv');
  const [low, high] = [
    [0, 0],
    [1, 1],
  ];
  uv.forEach((value, index) => {
    low[index % 2] = Math.min(low[index % 2], Math.floor(value));
    high[index % 2] = Math.max(high[index % 2], Math.ceil(value));
  });
  const span = Math.max(high[0] - low[0], high[1] - low[1]);
  const scale = (MAP_PIXELS - 2 * MAP_MARGIN) / span;
  const place = (u: number, v: number): [number, number] => [
    MAP_MARGIN + (u - low[0]) * scale,
    MAP_MARGIN + (v - low[1]) * scale,
  ];
  const [width, height] = place(high[0], high[1]).map((side) => Math.ceil(side + MAP_MARGIN));
  const canvas = element('canvas', { width, height, role: 'img', ariaLabel: 'The triangles in UV space' });
  const context = canvas.getContext('2d')!;

  context.fillStyle = '#ffffff12';
  const step = Math.ceil(span / MAX_GRID_LINES);
  for (let v = low[1]; v < high[1]; v += step) {
    for (let u = low[0] + (((v - low[1]) / step) % 2) * step; u < high[0]; u += 2 * step)
      context.fillRect(...place(u, v), scale * step, scale * step);
  }
  Object.assign(context, { strokeStyle: ACCENT, lineWidth: 1.5, lineJoin: 'round' });
  for (let start = 0; start < mesh.indices.length; start += 3) {
    context.beginPath();
    for (const vertex of mesh.indices.subarray(start, start + 3))
      context.lineTo(...place(uv[vertex * 2], uv[vertex * 2 + 1]));
    context.closePath();
    context.stroke();
  }
  const caption = `u runs right from ${low[0]} to ${high[0]}, and v down from ${low[1]} to ${high[1]}. The texture repeats at every 1.`;
  return [element('div', { className: 'uv-map' }, canvas), element('div', { className: 'pager' }, caption)];
}

function streamBytes(mesh: Mesh, stream: number): HTMLElement[] {
  const stride = mesh.layout.strides[stream];
  const attributes = mesh.layout.attributes.filter((attribute) => attribute.stream === stream);
  const bytes = new Uint8Array(mesh.streams[stream]);
  const hex = (start: number, length: number): string =>
    Array.from(bytes.subarray(start, start + length), (byte) => byte.toString(16).padStart(2, '0')).join(' ');
  const head = attributes.map((attribute) =>
    tinted(
      element('th', {}, attribute.name, element('small', {}, `${attribute.format} at ${attribute.offset}`)),
      attribute,
    ),
  );
  const rows = Array.from({ length: Math.min(BYTE_ROWS, mesh.vertexCount) }, (_, vertex) =>
    element(
      'tr',
      {},
      ...attributes.map((attribute) =>
        tinted(element('td', {}, hex(vertex * stride + attribute.offset, attribute.byteLength)), attribute),
      ),
    ),
  );
  return [
    element('h3', {}, `Stream ${stream}: ${stride} bytes a vertex`),
    element('table', { className: 'bytes' }, element('tr', {}, ...head), ...rows),
  ];
}

function byteLayout(mesh: Mesh): Node[] {
  const streams = mesh.layout.strides.flatMap((_, stream) => streamBytes(mesh, stream));
  return [
    element(
      'div',
      { className: 'scroller' },
      ...streams,
      element('h3', {}, 'In WGSL'),
      element('pre', {}, mesh.layout.wgsl()),
    ),
  ];
}

export const VIEWS: Readonly<Record<string, (mesh: Mesh) => Node[]>> = {
  Vertices: vertexTable,
  Triangles: triangleList,
  'UV map': uvMap,
  Bytes: byteLayout,
};
