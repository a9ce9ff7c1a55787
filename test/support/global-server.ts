import { startServer } from './launch.ts';

export default async function serve(project) {
  const server = await startServer();
  project.provide('serverUrl', server.url);
  return server.close;
}
