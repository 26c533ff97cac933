import type { Send } from '../rmon/smon/port-copy.ts';
import type { Section } from '../base/sections.ts';
import type { Basics } from './basics.ts';
import type { LiveCapture } from './live/capture.ts';

type WithCapture = Basics & { readonly live: LiveCapture };

function parse(value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw new Error('not true or false');
}

/** The user's consent to port copy, which joins portCopyTable to the capture helper. No SNMP object can give it. */
class PortCopySwitch {
  private readonly saved: Section<boolean>;
  private isOn: boolean;

  constructor(private readonly application: WithCapture) {
    const { store, workspace, live } = application;
    this.saved = store.section('allowPortCopy', { parse }, false);
    this.isOn = this.saved.get();
    this.connect();
    workspace.live.booted.listen(() => this.connect());
    live.sendFailed.listen((ifIndex, frames) => workspace.live.probe.groups.smon.portCopy.countDrops(ifIndex, frames));
  }

  get allowed(): boolean {
    return this.isOn;
  }

  allow(allowed: boolean, { save = false } = {}): void {
    if (save) this.saved.set(allowed);
    this.isOn = allowed;
    this.connect();
  }

  private connect(): void {
    const { workspace, live } = this.application;
    const send: Send = (ifIndex, frame) => live.send(ifIndex, frame);
    workspace.live.probe.groups.smon.portCopy.send = this.isOn ? send : undefined;
  }
}

export const connectPortCopy = (application: WithCapture): PortCopySwitch => new PortCopySwitch(application);
