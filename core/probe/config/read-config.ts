import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, resolve } from 'node:path';
import { closest, distance } from 'fastest-levenshtein';
import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument, Scalar, visit } from 'yaml';
import { z } from 'zod';
import { UserError, whyUnreadable } from '../../base/errors.ts';
import { type Config, CONFIG_VERSION, configSchema } from './schema.ts';
import { decodeText } from './text-file.ts';

const MAX_BYTES = 1 << 20;
const KINDS: Readonly<Record<string, string>> = { object: 'a group of keys', record: 'a group of keys' };

type Path = readonly PropertyKey[];

export interface ConfigFile {
  readonly config: Config;
  readonly warnings: readonly string[];
}

/** Reads and checks a config file. Paths in it are relative to its folder. */
export function readConfig(path: string): ConfigFile {
  const { bytes, openToOthers } = readLimited(path);
  const { text, guessedLines } = decodeText(bytes);
  const config = parseConfig(text, path);
  const locate = (given: string): string => (given === '-' ? given : resolve(dirname(path), withHome(given, path)));
  const warnings: string[] = [];
  const lines = text.split('\n');
  const guessed = guessedLines.find((number) =>
    /[^\p{ASCII}]/u.test(lines[number].replace(/(^|\s)#[^'"]*$|^\s*#.*/, '')),
  );
  if (guessed !== undefined) {
    warnings.push(`${path} is not Unicode, so line ${guessed + 1} was read as Windows-1252. Save it as UTF-8.`);
  }
  if (openToOthers && config.snmp.communities.length + config.snmp.users.length > 0) {
    warnings.push(`${path} holds credentials, and all users of this machine can read it. Use chmod 600 on it.`);
  }
  const { read } = config.capture;
  const capture = { ...config.capture, read: typeof read === 'string' ? locate(read) : read?.map(locate) };
  const record = { ...config.record, folder: config.record.folder && locate(config.record.folder) };
  const places = { mmdb: config.places.mmdb.map(locate) };
  return {
    config: { ...config, stateDir: config.stateDir && locate(config.stateDir), places, capture, record },
    warnings,
  };
}

function withHome(given: string, fileName: string): string {
  try {
    return given.replace(/^~(?=\/|$)/, homedir);
  } catch {
    throw new UserError(`${fileName} has a path that starts with ~, but this user has no home folder. Write it out.`);
  }
}

function readLimited(path: string): { bytes: Buffer; openToOthers: boolean } {
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    const bytes = Buffer.alloc(MAX_BYTES + 1);
    let length = 0;
    for (let count = 1; count > 0; length += count) count = readSync(file, bytes, length, bytes.length - length, null);
    if (length > MAX_BYTES) throw new Error('it is larger than 1 MiB');
    const openToOthers = process.platform !== 'win32' && (fstatSync(file).mode & 0o004) !== 0;
    return { bytes: bytes.subarray(0, length), openToOthers };
  } catch (error) {
    const cause = whyUnreadable(error);
    throw new UserError(`Can't read the config file ${path}: ${cause}. Check the path after --config.`);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Errors name the line and the key, and never repeat a value: it may be a password. */
export function parseConfig(text: string, fileName: string): Config {
  const lines = new LineCounter();
  const failure = (offset: number, problem: string): UserError =>
    new UserError(`${fileName}, line ${Math.max(1, lines.linePos(offset).line)}: ${problem}.`);
  const document = parseDocument(withPlainSpaces(text), {
    schema: 'failsafe',
    lineCounter: lines,
    prettyErrors: false,
  });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) throw failure(fault.pos[0], describeFault(fault.code, text.slice(fault.pos[0])));
  visit(document, {
    Pair(_, { key, value }) {
      if (!isScalar(key)) throw failure(isNode(key) ? key.range![0] : 0, 'a key must be a plain word');
      // A key with nothing after it, as when its entries are commented out.
      return isScalar(value) && value.type === Scalar.PLAIN && value.value === '' ? visit.REMOVE : undefined;
    },
    Scalar(_, { type, value, range }) {
      if (type === Scalar.PLAIN && /^[“”„‘’].*[“”‘’]$/.test(String(value))) {
        throw failure(range![0], 'the value is in curly quotes; use straight ones');
      }
    },
    Alias(_, { range }) {
      throw failure(range![0], 'a value that starts with * must be in quotes');
    },
    Node(_, { anchor, range }) {
      if (anchor) throw failure(range![0], 'a value that starts with & must be in quotes');
    },
  });
  const given: unknown = document.toJS() || {};
  if (Number(document.get('version')) > CONFIG_VERSION) {
    throw failure(offsetOf(document, ['version']), `version is for a newer Remora; this one reads ${CONFIG_VERSION}`);
  }
  const result = configSchema.safeParse(given, { reportInput: true });
  if (result.success) return result.data;
  // A misspelt key is the cause of the "missing" that it brings with it.
  const issue = result.error.issues.find(({ code }) => code === 'unrecognized_keys') ?? result.error.issues[0];
  const path = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path;
  throw failure(offsetOf(document, path), `${z.core.toDotPath(path) || 'the file'} ${describeIssue(issue)}`);
}

/** Text pasted from a web page or a word processor has no-break spaces where YAML needs plain ones. */
const withPlainSpaces = (text: string): string =>
  text.replace(/^[-\s]*(\w+:[ \u00a0]*)?|[ \u00a0]+$/gm, (part) => part.replaceAll('\u00a0', ' '));

function describeFault(code: string, rest: string): string {
  if (rest.startsWith('```')) return 'remove the ``` lines, which belong to the page that this was copied from';
  if (code === 'TAB_AS_INDENT') return 'indent with spaces, not tabs';
  if (code === 'DUPLICATE_KEY') return `${/^\w*/.exec(rest)![0] || 'a key'} is given twice`;
  if (code === 'MULTIPLE_DOCS') return 'only one YAML document is allowed';
  if (code === 'BAD_DQ_ESCAPE') return 'a value with a backslash belongs in single quotes';
  return 'this is not valid YAML. Check the indentation, and put values with punctuation in single quotes';
}

function describeIssue(issue: z.core.$ZodIssue): string {
  if (issue.code === 'invalid_type') {
    return issue.input === undefined ? 'is missing' : `must be ${KINDS[issue.expected] ?? 'a single value'}`;
  }
  if (issue.code !== 'unrecognized_keys') return issue.message;
  const known = knownKeys(issue.path);
  const nearest = closest(issue.keys[0], known);
  return distance(issue.keys[0], nearest) <= Math.min(3, nearest.length / 2)
    ? `is not a known key; the nearest is ${nearest}`
    : `is not a known key; the keys here are ${known.join(', ')}`;
}

function knownKeys(path: Path): string[] {
  const inner = (schema: z.core.$ZodType): z.core.$ZodType => {
    if (schema instanceof z.ZodPipe) return inner(schema.out);
    if (schema instanceof z.ZodDefault || schema instanceof z.ZodOptional) return inner(schema.unwrap());
    return schema instanceof z.ZodArray ? inner(schema.element) : schema;
  };
  let group: z.ZodObject = configSchema;
  for (const key of path) if (typeof key === 'string') group = inner(group.shape[key]) as z.ZodObject;
  return Object.keys(group.shape);
}

/** Where a key is written, or else the nearest thing around it. */
function offsetOf(document: Document, path: Path): number {
  if (path.length === 0) return 0;
  const around = path.slice(0, -1);
  const parent = document.getIn(around, true);
  const node = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && key.value === path.at(-1))?.key
    : document.getIn(path, true);
  return isNode(node) && node.range ? node.range[0] : offsetOf(document, around);
}
