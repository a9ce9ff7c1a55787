import { arrayLike, checkMeshSize, pickVertices, type UnpackedMesh } from './mesh-data.ts';
import { findEdges, findTwins } from './topology.ts';
import { normalizeAll } from './vector.ts';

/** Gives every corner of every triangle a vertex of its own. */
export function unweld({ attributes, indices, subMeshes }: UnpackedMesh): UnpackedMesh {
  checkMeshSize(indices.length, indices.length / 3);
  return {
    attributes: pickVertices(attributes, indices),
    indices: new Uint32Array(indices.length).map((_, index) => index),
    subMeshes,
  };
}

/** Joins vertices that agree in the `compared` attributes, and drops collapsed triangles and unused vertices. */
export function weld(mesh: UnpackedMesh, tolerance: number, compared: readonly string[]): UnpackedMesh {
  const { attributes, indices } = mesh;
  const vertexCount = attributes.position.length / 3;
  const lists = compared.map((name) => attributes[name]);
  const twins = findTwins(attributes.position, tolerance, (a, b) => {
    for (const values of lists) {
      const size = values.length / vertexCount;
      const allowed = values instanceof Float32Array ? tolerance : 0;
      for (let part = 0; part < size; part++) {
        if (Math.abs(values[a * size + part] - values[b * size + part]) > allowed) return false;
      }
    }
    return true;
  });

  const kept: number[] = [];
  const renumbered = new Int32Array(vertexCount).fill(-1);
  const welded = new Uint32Array(indices.length);
  const newStarts = new Uint32Array(indices.length / 3 + 1);
  let count = 0;
  for (let start = 0; start < indices.length; start += 3) {
    const a = twins[indices[start]];
    const b = twins[indices[start + 1]];
    const c = twins[indices[start + 2]];
    for (let corner = start; corner < start + 3 && a !== b && b !== c && c !== a; corner++) {
      const vertex = twins[indices[corner]];
      if (renumbered[vertex] < 0) renumbered[vertex] = kept.push(vertex) - 1;
      welded[count++] = renumbered[vertex];
    }
    newStarts[start / 3 + 1] = count;
  }
  return {
    attributes: pickVertices(attributes, kept),
    indices: welded.subarray(0, count),
    subMeshes: mesh.subMeshes.map((subMesh) => {
      const start = newStarts[subMesh.start / 3];
      return { ...subMesh, start, count: newStarts[(subMesh.start + subMesh.count) / 3] - start };
    }),
  };
}

/** Cuts every triangle into four. Neighbours share the new vertex on their edge, so no crack opens. */
export function subdivide({ attributes, indices, subMeshes }: UnpackedMesh): UnpackedMesh {
  const { ends, ofCorner } = findEdges(indices);
  const oldCount = attributes.position.length / 3;
  const edgeCount = ends.length / 2;
  checkMeshSize(oldCount + edgeCount, (indices.length / 3) * 4);

  const entries = Object.entries(attributes).map(([name, values]) => {
    const size = values.length / oldCount || 0;
    const grown = arrayLike(values, (oldCount + edgeCount) * size);
    grown.set(values);
    for (let edge = 0; edge < edgeCount; edge++) {
      for (let part = 0; part < size; part++) {
        const first = values[ends[edge * 2] * size + part];
        const second = values[ends[edge * 2 + 1] * size + part];
        // Ids and signs have no value halfway.
        const blends = values instanceof Float32Array && !(name === 'tangent' && part === 3);
        grown[(oldCount + edge) * size + part] = blends ? (first + second) / 2 : first;
      }
    }
    if (name === 'normal' || name === 'tangent') normalizeAll(grown.subarray(values.length), size, [0, 1, 0]);
    return [name, grown];
  });

  const cut = new Uint32Array(indices.length * 4);
  for (let start = 0; start < indices.length; start += 3) {
    for (let corner = 0; corner < 3; corner++) {
      const at = start * 4 + corner * 3;
      cut[at] = indices[start + corner];
      cut[at + 1] = cut[start * 4 + 9 + corner] = oldCount + ofCorner[start + corner];
      cut[at + 2] = oldCount + ofCorner[start + ((corner + 2) % 3)];
    }
  }
  return {
    attributes: Object.fromEntries(entries),
    indices: cut,
    subMeshes: subMeshes.map((subMesh) => ({
      ...subMesh,
      start: subMesh.start * 4,
      count: subMesh.count * 4,
    })),
  };
}
