import { dirname } from 'node:path';
import { app } from 'electron';
import type { Bridge } from '../core/api/bridge.ts';
import { messageOf } from '../core/base/errors.ts';
import { Signal } from '../core/base/signal.ts';
import type { Preferences } from './preferences.ts';

const warn = (error: unknown): void => console.error(`remora: ${messageOf(error)}`);

/** The probe keeps the list. This passes it on to the menu, the system's own list and the file dialogs. */
export class RecentFiles {
  readonly changed = new Signal<[]>();
  paths: readonly string[] = [];

  constructor(
    private readonly api: Bridge,
    private readonly preferences: Preferences,
  ) {
    this.handOverOwnList()
      .catch(warn)
      .then(() => this.follow())
      .catch(warn);
  }

  clear(): void {
    this.api.call('sessions.forgetRecent', {}).catch(warn);
  }

  /** Remora 0.1.0 kept a second list among the preferences. It goes only once the probe has saved it. */
  private async handOverOwnList(): Promise<void> {
    const paths = this.preferences.values.recentFiles ?? [];
    if (paths.length === 0) return;
    await this.api.call('sessions.addOlderRecent', { paths });
    this.preferences.update({ recentFiles: undefined });
  }

  private async follow(): Promise<void> {
    this.api.onNotice(({ kind }) => {
      if (kind === 'recent-files-changed') this.passOnChange().catch(warn);
    });
    const newest = await this.read();
    if (newest && !this.preferences.values.lastFolder) this.preferences.update({ lastFolder: dirname(newest) });
  }

  private async passOnChange(): Promise<void> {
    const newest = await this.read();
    if (newest === undefined) return app.clearRecentDocuments();
    app.addRecentDocument(newest);
    this.preferences.update({ lastFolder: dirname(newest) });
  }

  /** Gives the newest. */
  private async read(): Promise<string | undefined> {
    this.paths = (await this.api.call('sessions.recent', {})).map(({ path }) => path);
    this.changed.emit();
    return this.paths[0];
  }
}
