import { runCommandLine } from '../../src/cli/run.ts';

export async function run(...args) {
  const result = { stdout: '', stderr: '' };
  const output = (name) => ({ write: (text) => (result[name] += text) });
  const code = await runCommandLine(args, { stdout: output('stdout'), stderr: output('stderr') });
  return { code, ...result };
}

export const json = async (...args) => JSON.parse((await run(...args, '--json')).stdout);
