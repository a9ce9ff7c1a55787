import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RangeAllocator } from '../../../src/render/scene/range-allocator.ts';

const step = fc.oneof(
  { weight: 5, arbitrary: fc.record({ allocate: fc.integer({ min: 1, max: 40 }) }) },
  { weight: 4, arbitrary: fc.record({ free: fc.nat() }) },
);

test('ranges never overlap or leak under random allocating and freeing', () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 200, size: 'max' }), (steps) => {
      const allocator = new RangeAllocator(400);
      const taken = Array(400).fill(false);
      const live = [];
      for (const { allocate, free } of steps) {
        if (allocate) {
          const start = allocator.allocate(allocate);
          if (start === undefined) {
            expect(taken.map(Number).join('')).not.toContain('0'.repeat(allocate));
            continue;
          }
          expect(taken.slice(start, start + allocate).filter((unit) => !unit).length).toBe(allocate);
          taken.fill(true, start, start + allocate);
          live.push([start, allocate]);
        } else if (live.length > 0) {
          const [[start, size]] = live.splice(free % live.length, 1);
          allocator.free(start);
          taken.fill(false, start, start + size);
        }
        allocator.checkInvariants();
      }
      expect([allocator.used, allocator.end]).toEqual([
        taken.filter(Boolean).length,
        taken.lastIndexOf(true) + 1,
      ]);
      for (const [start] of live) allocator.free(start);
      expect(allocator.allocate(taken.length)).toBe(0);
    }),
    { numRuns: 50 },
  );
});

test('freeing a range twice is an error', () => {
  const allocator = new RangeAllocator(10);
  const start = allocator.allocate(4);
  allocator.free(start);
  expect(() => allocator.free(start)).toThrow('No allocated range starts at 0');
});
