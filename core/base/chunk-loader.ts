// Loads the built chunks with the bytecode that the build made of them. Compiling them would take half of a short run.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { Script } from 'node:vm';

interface Chunk {
  exports: object;
}

type Body = (exports: object, require: (name: string) => unknown, module: Chunk, file: string, folder: string) => void;

/** V8 refuses bytecode of another version or of other flags, but does not check the platform. */
export const bytecodeFileOf = (file: string): string =>
  join(dirname(file), `${process.version}-${process.platform}-${process.arch}`, `${basename(file, '.cjs')}.bytecode`);

export const compileChunk = (file: string, cachedData?: Buffer): Script =>
  new Script(`(function (exports, require, module, __filename, __dirname) {${readFileSync(file, 'utf8')}\n})`, {
    filename: file,
    cachedData,
  });

function bytecodeOf(file: string): Buffer | undefined {
  try {
    return readFileSync(bytecodeFileOf(file));
  } catch {
    return undefined;
  }
}

/** Runs a chunk, which may require those beside it. */
export function runChunk(entry: string): void {
  const folder = dirname(entry);
  const requireOther = createRequire(entry);
  const chunks = new Map<string, Chunk>();
  const load = (file: string): object => {
    const known = chunks.get(file);
    if (known) return known.exports;
    const chunk: Chunk = { exports: {} };
    const body = compileChunk(file, bytecodeOf(file)).runInThisContext() as Body;
    chunks.set(file, chunk);
    try {
      body(chunk.exports, require, chunk, file, folder);
    } catch (error) {
      chunks.delete(file);
      throw error;
    }
    return chunk.exports;
  };
  const require = (name: string): unknown => (name.startsWith('./') ? load(join(folder, name)) : requireOther(name));
  load(entry);
}
