// For libraries that are native and may be missing, or so large that they would slow every start.
import { createRequire } from 'node:module';

export const requireLibrary = <Module>(name: string): Module => createRequire(import.meta.url)(name) as Module;

/** For one that is asked for often. */
export function onFirstUse<Module>(name: string): () => Module {
  let module: Module | undefined;
  return () => (module ??= requireLibrary<Module>(name));
}
