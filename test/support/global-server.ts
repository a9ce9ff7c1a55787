import { launchOptions, startServer } from './launch.ts';

export default async function serve(project) {
  // Found once, so that two test files never unpack the fallback browser at the same time.
  process.env.CHROME_PATH = (await launchOptions()).executablePath;
  const server = await startServer();
  project.provide('serverUrl', server.url);
  return server.close;
}
