import type { Pixels } from '../block-definition.ts';

export function builtInTexture(name: string): Pixels | undefined {
  if (!/^\w+$/.test(name)) return undefined;
  return { width: 1, height: 1, data: Uint8Array.of(120, name.includes('grass') ? 180 : 120, 110, 255) };
}
