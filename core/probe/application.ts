import { Signal } from '../base/signal.ts';
import { StateStore } from './state/store.ts';
import { connectAlerts } from './alerts.ts';
import { History } from './history/history.ts';
import { LiveCapture } from './live/capture.ts';
import type { Notice } from './notice.ts';
import { OpenTabs } from './open-tabs.ts';
import { OwnPlaces } from './own-places.ts';
import { connectPortCopy } from './port-copy.ts';
import { Recall } from './recording/recall.ts';
import { Recording } from './recording/recording.ts';
import { connectSampleAlarms } from './sample-alarms.ts';
import { connectSampleCapture } from './sample-capture.ts';
import { Sharing } from './sharing.ts';
import { Triggers } from './triggers/triggers.ts';
import { Workspace } from './workspace.ts';

interface ApplicationOptions {
  readonly stateDir: string;
  readonly strictFrames?: boolean;
  readonly decapsulate?: boolean;
}

/** Everything that one running Remora has, whether a window, a browser or only SNMP is in front of it. */
export class Application {
  readonly notices = new Signal<[notice: Notice]>();
  readonly workspace: Workspace;
  readonly openTabs: OpenTabs;
  readonly ownPlaces: OwnPlaces;
  readonly live: LiveCapture;
  readonly sharing: Sharing;
  readonly triggers: Triggers;
  readonly recording: Recording;
  readonly recall: Recall;
  readonly history: History;
  readonly portCopy: ReturnType<typeof connectPortCopy>;

  /** Locks the state folder. Nothing listens or captures until it is asked to. */
  static open({ stateDir, ...counting }: ApplicationOptions): Application {
    return new Application(StateStore.open(stateDir), counting);
  }

  constructor(
    readonly store: StateStore,
    counting: Omit<ApplicationOptions, 'stateDir'> = {},
  ) {
    this.workspace = new Workspace({ store, ...counting });
    this.workspace.changed.listen(() => this.notices.emit({ kind: 'sessions-changed' }));
    store.warned.listen((text) => this.notices.emit({ kind: 'message', level: 'warning', text }));
    this.openTabs = new OpenTabs(this);
    this.ownPlaces = new OwnPlaces(this);
    this.live = new LiveCapture(this);
    this.sharing = new Sharing(this);
    this.triggers = new Triggers(this);
    this.recording = new Recording(this);
    this.recall = new Recall(this, this.recording);
    this.history = new History(this);
    this.portCopy = connectPortCopy(this);
    connectAlerts(this);
    connectSampleAlarms(this.workspace);
    connectSampleCapture(this.workspace);
  }

  async close(): Promise<void> {
    await Promise.all([this.sharing.close(), this.live.close(), this.triggers.close()]);
    this.recording.close();
    await this.history.close();
    this.workspace.closeAll();
    this.store.close();
  }
}
