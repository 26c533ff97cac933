import { createRequire } from 'node:module';

/** For a large library that most runs never need, and whose code would slow every start. */
export function onFirstUse<Module>(name: string): () => Module {
  let module: Module | undefined;
  return () => (module ??= createRequire(import.meta.url)(name) as Module);
}
