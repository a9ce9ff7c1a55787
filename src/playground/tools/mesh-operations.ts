import {
  compressMesh,
  decompressMesh,
  type LayoutDescription,
  type Mesh,
  type VertexAttribute,
  type VertexFormat,
} from 'chunkwright';
import { formatCount } from '../counts.ts';

/** Keeps the page quick however often Subdivide is pressed. */
const MAX_TRIANGLES = 200_000;

/** Changes or examines a mesh, and may say something about it. */
export type Operation = (mesh: Mesh) => string | undefined | Promise<string>;

const changing =
  (change: (mesh: Mesh) => unknown): Operation =>
  (mesh) =>
    void change(mesh);

function relaying(describe: (attributes: readonly VertexAttribute[]) => LayoutDescription): Operation {
  return changing((mesh) => mesh.setData(mesh.toLayout(describe(mesh.layout.attributes)).detach().data));
}

const oneStream = (
  attributes: readonly VertexAttribute[],
  formatOf = ({ format }: VertexAttribute): VertexFormat => format,
): LayoutDescription =>
  Object.fromEntries(attributes.map((attribute) => [attribute.name, formatOf(attribute)]));

const COMPACT: Readonly<Record<string, VertexFormat>> = {
  position: 'float16x4',
  normal: 'snorm8x4',
  tangent: 'snorm8x4',
  uv: 'float16x2',
  color: 'unorm8x4',
};

export const OPERATIONS: Readonly<Record<string, Readonly<Record<string, Operation>>>> = {
  Layout: {
    Float32: relaying((all) =>
      oneStream(all, ({ name, format, components }) =>
        name in COMPACT ? (`float32x${components}` as VertexFormat) : format,
      ),
    ),
    Compact: relaying((all) => oneStream(all, ({ name, format }) => COMPACT[name] ?? format)),
    'Split streams': relaying((all) => all.map(({ name, format }) => ({ [name]: format }))),
    'Reverse order': relaying((all) => oneStream(all.toReversed())),
  },
  Change: {
    Weld: changing((mesh) => mesh.weld()),
    Subdivide: (mesh) =>
      mesh.triangleCount * 4 > MAX_TRIANGLES
        ? `The inspector stops at ${formatCount(MAX_TRIANGLES)} triangles.`
        : void mesh.subdivide(),
    'Flat normals': changing((mesh) => mesh.computeNormals({ flat: true })),
    'Smooth normals': changing((mesh) => mesh.computeNormals()),
    Tangents: changing((mesh) => mesh.computeTangents()),
    'Flip winding': changing((mesh) => mesh.flipWinding()),
    Mirror: changing((mesh) => mesh.flipHandedness('x')),
  },
  Check: {
    Validate(mesh) {
      mesh.validate();
      return 'Lengths, indices, numbers and winding are all in order.';
    },
    async Compress(mesh) {
      const bytes = await compressMesh(mesh);
      const { vertexCount, byteLength } = await decompressMesh(bytes);
      const ratio = (byteLength / bytes.length).toFixed(1);
      return `Compressed to ${formatCount(bytes.length)} bytes (${ratio}× smaller), and decoded to ${formatCount(vertexCount)} vertices.`;
    },
  },
};
