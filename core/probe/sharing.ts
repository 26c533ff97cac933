import { messageOf, UserError } from '../base/errors.ts';
import type { Unsubscribe } from '../base/signal.ts';
import { Engine } from '../snmp/engine.ts';
import type { SnmpService } from '../snmp/service.ts';
import { conflictIn, DEFAULT_LISTEN, sharingSchema, type SharingSettings } from '../snmp/settings.ts';
import type { Section } from '../base/sections.ts';
import type { Basics } from './basics.ts';

/** From the command line or the config file. These hold for one run, and are never saved. */
type FixedSettings = Omit<SharingSettings, 'enabled'>;

const NOTHING_FIXED: FixedSettings = { listen: [], communities: [], users: [], targets: [] };
const NOT_SHARED: SharingSettings = { ...NOTHING_FIXED, enabled: false, listen: [DEFAULT_LISTEN] };

const addressesOf = ({ enabled, listen }: SharingSettings): readonly string[] => (enabled ? listen : []);

/** Shares the workspace's probe with SNMP managers, by the saved settings and those that are fixed for this run. */
export class Sharing {
  fixed = NOTHING_FIXED;
  /** Why the agent is not answering although it is switched on. */
  problem: string | undefined;
  /** Loaded when first needed. */
  service: SnmpService | undefined;
  private readonly section: Section<SharingSettings>;
  private listening: readonly string[] = [];
  private stopFollowing: Unsubscribe | undefined;
  private lastStep: Promise<unknown> = Promise.resolve();

  constructor(private readonly application: Basics) {
    this.section = application.store.section('sharing', sharingSchema, NOT_SHARED);
  }

  /** What the user has set in the window. */
  get saved(): SharingSettings {
    return this.section.get();
  }

  /** Fixed addresses replace the saved ones and switch the agent on. Credentials and targets add up, the fixed first. */
  inEffect(saved = this.saved): SharingSettings {
    const { listen, communities, users, targets } = this.fixed;
    return {
      enabled: listen.length > 0 || saved.enabled,
      listen: listen.length > 0 ? listen : saved.listen,
      communities: [...communities, ...saved.communities],
      users: [...users, ...saved.users.filter((user) => !users.some(({ name }) => name === user.name))],
      targets: [...targets, ...saved.targets],
    };
  }

  /** A fixed address that can't be used is an error. A saved one is only a problem to show, so that the app opens. */
  start(fixed = NOTHING_FIXED): Promise<void> {
    return this.inTurn(async () => {
      this.fixed = fixed;
      const conflict = conflictIn({ users: this.inEffect().users, targets: fixed.targets });
      if (conflict) throw new UserError(conflict);
      try {
        await this.apply(this.inEffect());
      } catch (error) {
        if (fixed.listen.length > 0) throw error;
        this.warn((this.problem = messageOf(error)));
      }
      this.service?.announceStart('cold');
    });
  }

  /** Takes effect and is saved, or else throws and leaves everything as it was. */
  change(edit: (saved: SharingSettings) => SharingSettings): Promise<void> {
    return this.inTurn(async () => {
      const wanted = edit(this.saved);
      const effect = this.inEffect(wanted);
      // A saved target may have lost its user with an earlier run's flags. That must not block other changes.
      const conflict = conflictIn(effect);
      if (conflict && conflict !== conflictIn(this.inEffect())) throw new UserError(conflict);
      try {
        await this.apply(effect);
        this.section.set(wanted);
      } catch (error) {
        await this.apply(this.inEffect()).catch((again: unknown) => (this.problem = messageOf(again)));
        throw error;
      }
    });
  }

  close(): Promise<void> {
    return this.inTurn(async () => {
      this.stopFollowing?.();
      await this.service?.close();
    });
  }

  private async apply(settings: SharingSettings): Promise<void> {
    if (!this.service && !settings.enabled && settings.targets.length === 0) return;
    const service = (this.service ??= await this.createService());
    await service.configure(settings, settings.targets);
    const addresses = addressesOf(settings);
    if (addresses.join() !== this.listening.join()) {
      this.listening = [];
      await service.listen(addresses);
      this.listening = addresses;
    }
    this.problem = undefined;
  }

  private async createService(): Promise<SnmpService> {
    const { SnmpService } = await import('../snmp/service.ts');
    const { store, workspace } = this.application;
    const engine = Engine.boot(store);
    if (engine.problem) this.warn(engine.problem);
    const service = new SnmpService(engine, workspace.shared.probe);
    service.troubled.listen((text) => this.warn(text));
    workspace.onBoot(({ probe }) => service.addOwnObjects(probe.registry));
    this.stopFollowing = workspace.changed.listen(() => service.serve(workspace.shared.probe));
    return service;
  }

  private warn(text: string): void {
    this.application.notices.emit({ kind: 'message', level: 'warning', text });
  }

  private inTurn(step: () => Promise<void>): Promise<void> {
    const done = this.lastStep.then(step);
    this.lastStep = done.catch(() => {});
    return done;
  }
}
