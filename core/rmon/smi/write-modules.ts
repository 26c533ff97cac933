import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MODULES } from '../../../mibs/index.ts';
import { messageOf, UserError } from '../../base/errors.ts';
import { BASE_MODULES } from './base-modules.ts';
import { Catalog } from './catalog.ts';
import { GENERATED_MARK, moduleText } from './module-text.ts';

/** Writes every module and its imports, and returns the paths. It replaces no file but those that it wrote before. */
export function writeModules(folder: string): string[] {
  const modules = [...BASE_MODULES, ...MODULES];
  const catalog = new Catalog(modules);
  const files = modules.map((module) => ({
    path: join(folder, `${module.name}.txt`),
    text: moduleText(module, MODULES.indexOf(module) + 1, catalog),
  }));
  try {
    const foreign = files.find(
      ({ path }) => existsSync(path) && !readFileSync(path, 'utf8').startsWith(GENERATED_MARK),
    );
    if (foreign) throw new Error(`${foreign.path} is not Remora's and would be replaced`);
    mkdirSync(folder, { recursive: true });
    for (const { path, text } of files) writeFileSync(path, text);
  } catch (error) {
    throw new UserError(`Can't write the modules: ${messageOf(error)}. Choose another folder.`);
  }
  return files.map(({ path }) => path);
}
