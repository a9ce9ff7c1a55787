import {
  chunkToMesh,
  compressMesh,
  createIcosphere,
  createMesher,
  createPolygon,
  Mesh,
  voxelize,
} from 'chunkwright';
import libtess from 'libtess';
import type { Report } from '../report.ts';
import { buildScene, cutIntoChunks, sceneBlocks } from '../scenes.ts';
import { medianTimes } from '../timing.ts';

type Ring = [x: number, y: number][];

const FLOAT32 = { position: 'float32x3', normal: 'float32x3', uv: 'float32x2' } as const;
const QUANTISED = { position: 'uint8x4', normal: 'snorm8x4', uv: 'float16x2' } as const;

export async function run(report: Report): Promise<void> {
  await measureVoxelizing(report);
  await measureReshaping(report);
  await measureCompression(report);
}

/** Ten spheres, each turned a little, so that they have ten times the triangles and touch the same cells. */
function tenfold(sphere: Mesh): Mesh {
  return Mesh.merge(
    Array.from({ length: 10 }, (_, turn) => sphere.clone().transform({ rotation: [0, turn, turn / 3, 9] })),
  );
}

async function measureVoxelizing(report: Report): Promise<void> {
  report.heading('Voxelizing spheres on a grid of 128³');
  const few = createIcosphere({ subdivisions: 5 });
  const many = tenfold(few);
  for (const fill of ['surface', 'solid'] as const) {
    const task = (mesh: Mesh) => () => voxelize(mesh, { resolution: 128, fill });
    const times = await medianTimes({ few: task(few), many: task(many) }, { rounds: 3 });
    report.row(`${fill}, ${few.triangleCount} triangles`, times.few, 'ms');
    report.row(`${fill}, ${many.triangleCount} triangles`, times.many, 'ms');
    report.atMost(`Time for ten times the triangles, ${fill}`, times.many / times.few, 12);
  }
}

function flower(petalDepth: number, twist: number): Ring {
  return Array.from({ length: 1000 }, (_, index) => {
    const angle = (index / 1000) * 2 * Math.PI;
    const radius = 50 + petalDepth * Math.sin(angle * 25);
    const turned = angle + twist * Math.cos(angle * 25);
    return [radius * Math.cos(turned), radius * Math.sin(turned)];
  });
}

/** The least that libtess can be asked to do: list the corners of the triangles. */
function triangulateAlone(ring: Ring): unknown[] {
  const corners: unknown[] = [];
  const tessellator = new libtess.GluTesselator();
  tessellator.gluTessNormal(0, 0, 1);
  tessellator.gluTessCallback(libtess.gluEnum.GLU_TESS_VERTEX, (corner) => corners.push(corner));
  tessellator.gluTessCallback(libtess.gluEnum.GLU_TESS_COMBINE, (point) => point);
  tessellator.gluTessBeginPolygon(null);
  tessellator.gluTessBeginContour();
  for (const point of ring) tessellator.gluTessVertex([point[0], point[1], 0], point);
  tessellator.gluTessEndContour();
  tessellator.gluTessEndPolygon();
  return corners;
}

async function measureReshaping(report: Report): Promise<void> {
  report.heading('Reshaping a polygon of 1,000 points');
  for (const [name, ring] of Object.entries({ simple: flower(15, 0), 'self-crossing': flower(15, 0.1) })) {
    const polygon = createPolygon({ paths: [ring] });
    const times = await medianTimes(
      { ours: () => polygon.setPaths([ring]), library: () => triangulateAlone(ring) },
      { rounds: 100, warmUps: 50 },
    );
    report.row(`${name}, setPaths`, times.ours, 'ms');
    report.row(`${name}, libtess alone`, times.library, 'ms');
    report.atMost(`Time beside libtess, ${name}`, times.ours / times.library, 2);
  }
}

async function measureCompression(report: Report): Promise<void> {
  report.heading('The chunks of hills as meshes of position, normal and uv, with their indices');
  const blocks = sceneBlocks();
  const mesher = await createMesher('greedy', { blocks });
  const bytes = { float32: 0, quantised: 0, compressed: 0, 'quantised and compressed': 0 };
  for (const chunk of cutIntoChunks(buildScene('hills'))) {
    const mesh = chunkToMesh(mesher.mesh(chunk), blocks);
    if (mesh.triangleCount === 0) continue;
    bytes.float32 += mesh.toLayout(FLOAT32).byteLength;
    bytes.quantised += mesh.toLayout(QUANTISED).byteLength;
    bytes.compressed += (await compressMesh(mesh, { layout: FLOAT32 })).length;
    bytes['quantised and compressed'] += (await compressMesh(mesh, { layout: QUANTISED })).length;
  }
  report.table(
    Object.entries(bytes).map(([form, size]) => ({
      form,
      bytes: size,
      'times smaller': bytes.float32 / size,
    })),
  );
  report.atLeast(
    'Quantised and compressed, beside float32',
    bytes.float32 / bytes['quantised and compressed'],
    5,
  );
}
