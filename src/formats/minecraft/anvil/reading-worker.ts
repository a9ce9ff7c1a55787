import { expose, transfer } from 'comlink';
import type { VolumeRequest } from '../../../terrain/generator.ts';
import { FormatError } from '../../format-error.ts';
import { type Volume, Volumes } from './volumes.ts';

let volumes: Volumes;

const tasks = {
  start(...[shape, index, files, warn]: ConstructorParameters<typeof Volumes>): void {
    // An error loses its class on the way here, and that tells a damaged file from one that cannot be had.
    const blame = (error: Error): never => {
      throw error.name === 'FormatError' ? new FormatError(error.message) : error;
    };
    volumes = new Volumes(shape, index, (name) => files(name).catch(blame), warn);
  },
  async make(request: VolumeRequest): Promise<Volume> {
    const volume = await volumes.make(request);
    return transfer(volume, [volume.cells.buffer]);
  },
};
export type ReadingTasks = typeof tasks;
expose(tasks);
