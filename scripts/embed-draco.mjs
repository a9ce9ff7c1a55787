// Google's Draco decoder looks for its WebAssembly on a disk or a server, which every bundler treats in its
// own way. This makes one plain module of both parts, which runs anywhere and needs no settings.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const target = new URL('../src/formats/mesh/draco.generated.ts', import.meta.url);
const read = (name) => readFileSync(createRequire(import.meta.url).resolve(`draco3dgltf/${name}`));

const script = read('draco_decoder_gltf_nodejs.js').toString();
const source = `// @ts-nocheck
/*! Draco ${JSON.parse(read('package.json')).version}, by the Draco Authors, under the Apache License 2.0: https://www.apache.org/licenses/LICENSE-2.0. Its file loading is switched off. */
export function startDraco(): Promise<unknown> {
  // With these hidden, the script finds neither Node nor a module system.
  const globalThis = {}, exports = undefined, module = undefined, define = undefined;
  ${script.replaceAll(/require\("[^"]*"\)|__dirname|__filename/g, 'undefined')}
  const text = atob('${read('draco_decoder_gltf.wasm').toString('base64')}');
  return DracoDecoderModule({ wasmBinary: Uint8Array.from(text, (letter) => letter.charCodeAt(0)), printErr() {} });
}
`;
if (!existsSync(target) || readFileSync(target, 'utf8') !== source) writeFileSync(target, source);
