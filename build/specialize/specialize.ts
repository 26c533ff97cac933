import { resolve } from 'node:path';
import ts from 'typescript';
import { explicitConditions } from './conditions.ts';
import { inlineConstants } from './constants.ts';
import { rewrite } from './edits.ts';

const OPTIONS = { strict: true, target: ts.ScriptTarget.ES2023, lib: ['lib.es2023.d.ts'], types: [] };

/** The new source of each file. Libraries are left out, so that no type is trusted which only their declarations promise. */
export function specialize(paths: readonly string[]): Record<string, string> {
  const host = ts.createCompilerHost(OPTIONS, true);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseNone;
  host.resolveModuleNameLiterals = (names, from) =>
    names.map(({ text }) => ({
      resolvedModule: /^\..*\.ts$/.test(text)
        ? { resolvedFileName: resolve(from, '..', text).replaceAll('\\', '/'), extension: ts.Extension.Ts }
        : undefined,
    }));
  const program = ts.createProgram(paths, OPTIONS, host);
  const checker = program.getTypeChecker();
  const rewritten = (path: string): string => {
    const file = program.getSourceFile(path);
    if (!file) throw new Error(`${path} can't be read`);
    return rewrite(file, checker, [explicitConditions, inlineConstants]);
  };
  return Object.fromEntries(paths.map((path) => [path, rewritten(path)]));
}
