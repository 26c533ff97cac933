import { existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageFolder } from '../core/base/layout.ts';
import { assemblyFile } from '../core/base/assembly.ts';

const SOURCES = join(packageFolder(), 'assembly');
const OPTIONS = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--use', 'abort='];

const changedAt = (path: string): number => (existsSync(path) ? statSync(path).mtimeMs : 0);

/** Compiles each folder of assembly/ to WebAssembly, unless dist/ has it from the same files. */
export async function buildAssembly(): Promise<void> {
  for (const name of readdirSync(SOURCES)) {
    const [folder, output] = [join(SOURCES, name), assemblyFile(name)];
    const inputs = [fileURLToPath(import.meta.url), ...readdirSync(folder).map((file) => join(folder, file))];
    if (inputs.every((path) => changedAt(path) < changedAt(output))) continue;
    mkdirSync(dirname(output), { recursive: true });
    const { main } = await import('assemblyscript/asc');
    const { error, stderr } = await main(['index.ts', '--baseDir', folder, '--outFile', output, ...OPTIONS]);
    if (error) throw new Error(`assembly/${name} does not compile:\n${stderr.toString()}`);
  }
}
