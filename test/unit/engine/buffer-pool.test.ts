import { expect, test } from 'vitest';
import { BufferPool } from '../../../src/engine/jobs/buffer-pool.ts';

test('spare buffers are used again while work goes on, and let go once it rests', () => {
  const pool = new BufferPool();
  const buffer = pool.take(1000);
  pool.give(buffer);
  pool.trim();
  expect(pool.take(1000)).toBe(buffer);

  pool.give(buffer);
  pool.trim();
  pool.trim();
  expect(pool.take(1000)).not.toBe(buffer);
});
