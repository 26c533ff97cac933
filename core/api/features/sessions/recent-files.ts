import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { z } from 'zod';
import { UserError } from '../../../base/errors.ts';
import type { Section } from '../../../base/sections.ts';
import type { StateStore } from '../../../probe/state/store.ts';
import { printable } from '../../../base/text/printable.ts';

const MOST_RECENT = 8;

const sectionOf = (store: StateStore): Section<string[]> => store.section('recentFiles', z.array(z.string()), []);

/** Newest first, and only those that are still there. */
export const recentFiles = (store: StateStore): { path: string; name: string }[] =>
  sectionOf(store)
    .get()
    .filter((path) => existsSync(path))
    .map((path) => ({ path, name: printable(basename(path)) }));

export function rememberFile(store: StateStore, path: string): void {
  const others = recentFiles(store)
    .map((file) => file.path)
    .filter((other) => other !== path);
  try {
    sectionOf(store).set([path, ...others].slice(0, MOST_RECENT));
  } catch (error) {
    // A full disk is no reason not to show the file.
    if (!(error instanceof UserError)) throw error;
  }
}

export const forgetFiles = (store: StateStore): void => sectionOf(store).set([]);
