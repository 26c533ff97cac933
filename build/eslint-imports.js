// ESLint rules that keep imports pointing one way. Imports of types count too: they tie files together for a reader.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

/** Lowest first. A folder may import those before it. */
const LAYERS = [
  'mibs',
  'core/base',
  'core/capture',
  'core/decode',
  'core/protocols',
  'core/sample',
  'core/analysis',
  'core/equation',
  'core/rmon',
  'core/snmp',
  'core/history',
  'core/browse',
  'core/probe',
  'core/api',
  'core/cli',
  'electron',
  'renderer',
];

/** @param {string} path */
const nameOf = (path) => relative(root, path).replaceAll(sep, '/');

/** @param {string} path */
const layerOf = (path) => LAYERS.findIndex((folder) => nameOf(path).startsWith(`${folder}/`));

/** @type {Map<string, { changed: number, imports: string[] }>} */
const scanned = new Map();

/** @param {string} path */
function importsOf(path) {
  if (!existsSync(path)) return [];
  const changed = statSync(path).mtimeMs;
  let known = scanned.get(path);
  if (known?.changed !== changed) {
    const found = readFileSync(path, 'utf8').matchAll(/(?:from |import\(|import )'(\.[^']+\.(?:ts|svelte))'/g);
    known = { changed, imports: Array.from(found, ([, target]) => join(dirname(path), target)) };
    scanned.set(path, known);
  }
  return known.imports;
}

/**
 * The files on a way of imports from `from` to `to`. Layers below that of `to` can't lead back.
 * @param {string} from
 * @param {string} to
 * @param {Set<string>} seen
 * @returns {string[] | undefined}
 */
function wayBetween(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from) || layerOf(from) !== layerOf(to)) return undefined;
  seen.add(from);
  for (const next of importsOf(from)) {
    const rest = wayBetween(next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

/** @type {import('eslint').Rule.RuleModule} */
const oneWay = {
  create(context) {
    const file = context.filename;
    const layer = layerOf(file);
    /** @type {Set<string>} */
    const seen = new Set();
    return {
      Program(node) {
        if (layer < 0)
          context.report({ node, message: 'This file is in none of the folders of build/eslint-imports.js.' });
      },
      /** @param {import('eslint').Rule.Node} node */
      ':matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration, TSImportType) > Literal.source'(
        node,
      ) {
        const source = node.type === 'Literal' ? String(node.value) : '';
        if (layer < 0 || !source.startsWith('.')) return;
        const target = join(dirname(file), source);
        if (layerOf(target) > layer) {
          context.report({
            node,
            message: `${LAYERS[layer]} lies below ${LAYERS[layerOf(target)]}, and must not import it.`,
          });
        }
        const circle = wayBetween(target, file, seen);
        if (circle)
          context.report({ node, message: `This import closes a circle: ${circle.map(nameOf).join(' → ')}.` });
      },
    };
  },
};

export default { rules: { 'one-way': oneWay } };
