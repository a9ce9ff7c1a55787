import { addDefaultBlocks, BlockRegistry } from 'chunkwright';
import { expect, test } from 'vitest';

test('ids count from 1, and a block is an opaque cube by default', () => {
  const blocks = new BlockRegistry();
  expect([blocks.add({ name: 'a' }), blocks.add({ name: 'b', color: '#f00' })]).toEqual([1, 2]);
  expect(blocks.get(1)).toMatchObject({ shape: 'cube', transparency: 'opaque', solid: true });
  expect(blocks.id('air')).toBe(0);
});

test('textures are spread over the six faces in all three forms', () => {
  const blocks = new BlockRegistry();
  const facesOf = (textures) =>
    blocks.get(blocks.add({ name: `b${blocks.count}`, textures })).textures.join('');
  expect(facesOf('a')).toBe('aaaaaa');
  expect(facesOf({ top: 't', bottom: 'b', side: 's' })).toBe('sstbss');
  expect(facesOf({ nz: '6', px: '1', nx: '2', py: '3', ny: '4', pz: '5' })).toBe('123456');
});

test.each([
  [{ name: '' }, /name must be 1 to 256/],
  [{ name: 'a[b]' }, /without "\["/],
  [{ name: 'air' }, /already a block named "air"/],
  [{ name: 'a', colour: '#fff' }, /no option "colour"/],
  [{ name: 'a', color: 'reddish' }, /a\.color must be/],
  [{ name: 'a', light: [16, 0, 0] }, /a\.light\[0\] must be a whole number from 0 to 15/],
  [{ name: 'a', textures: { top: 't' } }, /a\.textures\.side must be/],
  [{ name: 'a', textures: { width: 2, height: 2, data: new Uint8Array(4) } }, /must hold 16 bytes/],
  [{ name: 'a', shape: [{ min: [0, 0, 0], max: [1, 0, 1] }] }, /min must be below max/],
])('refuses %j and stays as it was', (definition, message) => {
  const blocks = new BlockRegistry();
  expect(() => blocks.add(definition)).toThrow(message);
  expect(blocks.count).toBe(1);
});

test('a log lies along the normal of the face that it was placed on', () => {
  const blocks = addDefaultBlocks();
  for (let axis = 0; axis < 3; axis++) {
    const normal = [0, 1, 2].map((other) => -Number(other === axis));
    const { textures } = blocks.get(blocks.placed(blocks.id('log'), { normal, direction: [1, 0, 0] }));
    expect(textures.flatMap((name, face) => (name === 'log_top' ? [face >> 1] : []))).toEqual([axis, axis]);
  }
});

test.each([[[1, 0, 0.2]], [[-1, 0, 0.2]], [[0.2, -3, 1]], [[0.2, 0, -1]]])(
  'stairs climb away from a player who looks along %j, and turn with a stamp',
  (direction) => {
    const blocks = addDefaultBlocks();
    const stepOf = (id) => {
      const { min, max } = blocks.get(id).boxes[1];
      return [0, 1, 2].map((axis) => Math.sign(min[axis] + max[axis] - 1) + 0);
    };
    const [x, , z] = direction.map((part) => Math.round(part) + 0);
    const id = blocks.placed(blocks.id('plank_stairs'), { normal: [0, 1, 0], direction });
    expect(stepOf(id)).toEqual([x, 1, z]);
    expect(stepOf(blocks.turned(id, 1))).toEqual([z, 1, 0 - x]);
    expect(stepOf(blocks.placed(id, { normal: [0, -1, 0], direction }))).toEqual([x, -1, z]);
  },
);
