import { createFlatGenerator, openWorld } from 'chunkwright';
import { describe, expect, test } from 'vitest';
import { Keyring } from '../../../src/playground/together/keyring.ts';
import { aroundOf, facing, placeNear } from '../../../src/playground/together/places.ts';
import { statusOf } from '../../../src/playground/together/status.ts';

function memoryStorage() {
  const items = new Map();
  const storage = {
    get length() {
      return items.size;
    },
    key: (index) => [...items.keys()][index],
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => void items.set(key, value),
    removeItem: (key) => void items.delete(key),
  };
  return () => storage;
}

describe('the keyring', () => {
  const [owner, visitor] = ['owner', 'visitor'].map((role) => ({
    token: `home.${role}`,
    name: 'Home',
    role,
  }));

  test('a tab keeps to its own link, and a new tab takes the strongest', () => {
    const browser = memoryStorage();
    const [first, second] = [0, 1].map(() => new Keyring('/', browser, memoryStorage()));
    for (const link of [visitor, owner, visitor]) first.keep(link);
    first.setTab({ token: visitor.token });
    expect([first, second].map((ring) => ring.tokenFor('#world=home'))).toEqual([visitor.token, owner.token]);
    expect(first.tokenFor('#join=home.new')).toBe('home.new');
    expect(first.tokenFor('#world=hom')).toBeUndefined();
    expect(second.worlds()).toEqual([owner]);
    expect(new Keyring('/other/', browser, memoryStorage()).worlds()).toEqual([]);

    first.browser.set(`seat 0 ${visitor.token}`, { key: 'secret' });
    first.forget(visitor.token);
    expect([first.tokenFor('#world=home'), browser().length]).toEqual([owner.token, 1]);
  });

  test('without storage, or with rubbish in it, a link still works', () => {
    const forbidden = () => {
      throw new DOMException('No', 'SecurityError');
    };
    const ring = new Keyring('/', forbidden, forbidden);
    expect([ring.keep(owner), ring.setTab(owner), ring.worlds()]).toEqual([false, false, []]);
    expect(ring.tokenFor('#join=home.owner')).toBe(owner.token);

    const storage = memoryStorage();
    const spoilt = new Keyring('/', storage, storage);
    spoilt.keep(owner);
    storage().setItem(storage().key(0), '{"tok');
    expect(spoilt.tokenFor('#world=home')).toBeUndefined();
  });
});

describe('a place near someone', () => {
  const SOMEONE = [0.5, 0, 0.5];
  async function flatWorld(...fills) {
    const world = await openWorld({ generator: createFlatGenerator() });
    await world.loadRegion(aroundOf(SOMEONE));
    for (const [min, max, name] of fills) world.fill({ min, max }, world.blocks.id(name));
    return world;
  }

  test('is in front of them, and looks back at them', async () => {
    const place = placeNear(await flatWorld(), SOMEONE, Math.PI / 2, []);
    expect(place).toEqual({ feet: [-4.5, 0, 0.5], hasGround: true });
    expect(facing(place.feet, SOMEONE)).toEqual({ yaw: -Math.PI / 2, pitch: 0 });
  });

  test('keeps a crowd of forty apart, and on the ground', async () => {
    const [world, taken] = [await flatWorld(), [SOMEONE]];
    while (taken.length < 40) taken.push(placeNear(world, SOMEONE, 1, taken).feet);
    const gaps = taken.flatMap(([x, , z], at) =>
      taken.slice(0, at).map(([a, , b]) => Math.hypot(x - a, z - b)),
    );
    expect(Math.min(...gaps)).toBeGreaterThanOrEqual(1.5);
    expect(taken.filter(([, y]) => y !== 0)).toEqual([]);
  });

  test('is not behind a wall, nor in rock', async () => {
    const walled = await flatWorld([[-9, 0, -2], [9, 9, -1], 'stone']);
    expect(placeNear(walled, SOMEONE, 0, []).feet[2]).toBeGreaterThan(-1);
    const cell = await flatWorld([[-9, 0, -9], [9, 9, 9], 'stone'], [[0, 0, 0], [1, 2, 1], 'air']);
    expect(placeNear(cell, SOMEONE, 0, []).feet).toEqual(SOMEONE);
  });

  test('is in the air beside someone who flies', async () => {
    expect(placeNear(await flatWorld(), [0.5, 20, 0.5], 0, [])).toEqual({
      feet: [0.5, 20, -4.5],
      hasGround: false,
    });
  });
});

test.each([
  ['connected', undefined, 0, 'Saved', 'saved on the server'],
  ['connected', undefined, 1, 'Saving…', 'confirm 1 edit.'],
  ['connected', 'The disk is full.', 0, 'Not saving', 'The disk is full.'],
  ['connected', 'The disk is full.', 1200, 'Not saving · 1,200 unsaved', 'Keep this page open'],
  ['reconnecting', 'It restarts.', 2, 'Reconnecting… · 2 unsaved', 'It restarts.'],
  ['closed', 'Revoked.', 2, 'Disconnected', 'Revoked. The server had not confirmed 2 edits'],
])('%s, with problem %s and %i unconfirmed, reads “%s”', (status, problem, unconfirmed, label, words) => {
  const told = statusOf({ status, problem, unconfirmed, me: { role: 'builder' } });
  expect([told.label, told.detail]).toEqual([label, expect.stringContaining(words)]);
});
