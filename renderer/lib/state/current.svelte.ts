import type { SessionInfo, SourceInfo } from '../../../core/api/views/session-info.ts';

/** What the pages show: one of the sessions, and one of its data sources. */
class Current {
  sessions = $state.raw<readonly SessionInfo[]>([]);
  private chosenSession = $state<string>();
  private chosenSources = $state<Record<string, number | undefined>>({});

  /** Missing only on pages that are `sessionless`. */
  readonly info: SessionInfo | undefined = $derived(
    this.sessions.find(({ id }) => id === this.chosenSession) ?? this.sessions.at(-1),
  );
  readonly session: string = $derived(this.info?.id ?? '');
  readonly state: SessionInfo['state'] | undefined = $derived(this.info?.state);

  /** The live session before any capture, which has only the past to show. */
  readonly isHistory: boolean = $derived(this.info?.kind === 'live' && this.info.sources.length === 0);

  readonly sourceInfo: SourceInfo | undefined = $derived(
    this.info?.sources.find(({ ifIndex }) => ifIndex === this.chosenSources[this.session]) ?? this.info?.sources[0],
  );
  /** The `ifIndex` of the chosen interface or VLAN. */
  readonly source: number = $derived(this.sourceInfo?.ifIndex ?? 1);
  readonly scope: { session: string; source: number } = $derived({ session: this.session, source: this.source });

  show(session: string): void {
    this.chosenSession = session;
  }

  /** Narrows every dashboard to one data source. Without one, it goes back to the session's first. */
  narrowTo(ifIndex?: number): void {
    this.chosenSources[this.session] = ifIndex;
  }
}

export const current = new Current();
