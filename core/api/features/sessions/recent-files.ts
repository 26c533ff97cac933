import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { z } from 'zod';
import { UserError } from '../../../base/errors.ts';
import type { Section } from '../../../base/sections.ts';
import { printable } from '../../../base/text/printable.ts';
import type { Application } from '../../../probe/application.ts';

const MOST_RECENT = 20;

const sectionOf = ({ store }: Application): Section<string[]> => store.section('recentFiles', z.array(z.string()), []);

function keep(application: Application, paths: readonly string[]): void {
  sectionOf(application).set([...new Set(paths)].slice(0, MOST_RECENT));
  application.notices.emit({ kind: 'recent-files-changed' });
}

/** Newest first. A file that isn't there is left out but not forgotten, since its drive may come back. */
export const recentFiles = (application: Application): { path: string; name: string }[] =>
  sectionOf(application)
    .get()
    .filter((path) => existsSync(path))
    .map((path) => ({ path, name: printable(basename(path)) }));

export function rememberFile(application: Application, path: string): void {
  try {
    keep(application, [path, ...sectionOf(application).get()]);
  } catch (error) {
    // A full disk is no reason not to show the file.
    if (!(error instanceof UserError)) throw error;
  }
}

export const addOlderFiles = (application: Application, paths: readonly string[]): void =>
  keep(application, [...sectionOf(application).get(), ...paths]);

export const forgetFiles = (application: Application): void => keep(application, []);
