// Tells V8 what TypeScript knows about the code that sees every frame, so that the source need not.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Plugin } from 'rolldown';
import { packageFolder } from '../../core/base/layout.ts';

const PER_FRAME = ['analysis', 'base/tables', 'base/time', 'capture/formats', 'decode', 'protocols', 'rmon'];
const CACHE = join(packageFolder(), '.cache/specialized.json');

interface Kept {
  readonly digest: string;
  readonly sources: Record<string, string>;
}

const sourcesIn = (folder: string): string[] =>
  readdirSync(join(packageFolder(), folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(packageFolder(), folder, name))
    .sort();

function kept(): Kept | undefined {
  try {
    return JSON.parse(readFileSync(CACHE, 'utf8')) as Kept;
  } catch {
    return undefined;
  }
}

/** The type checker takes seconds, which `npm start` should spend only after a change. */
async function specializedSources(): Promise<Kept['sources']> {
  const hash = createHash('sha256');
  for (const path of ['core', 'mibs', 'build/specialize'].flatMap(sourcesIn))
    hash.update(path).update(readFileSync(path));
  const digest = hash.digest('hex');
  const earlier = kept();
  if (earlier?.digest === digest) return earlier.sources;
  const { specialize } = await import('./specialize.ts');
  const sources = specialize(PER_FRAME.flatMap((folder) => sourcesIn(`core/${folder}`)));
  mkdirSync(dirname(CACHE), { recursive: true });
  writeFileSync(CACHE, JSON.stringify({ digest, sources } satisfies Kept));
  return sources;
}

export async function specializePlugin(): Promise<Plugin> {
  const sources = await specializedSources();
  return { name: 'specialize', load: { filter: { id: /\.ts$/ }, handler: (path) => sources[resolve(path)] } };
}
