import { type Device, Dscp, type Office } from './office.ts';
import { queryPostgres, queryRedis, refusedConnection } from './scenes/databases.ts';
import { ftpDownload, readShare, shell, snapshot } from './scenes/files.ts';
import { fetchMail, sendMail } from './scenes/mail.ts';
import { announce, failedLookUp, takeLease } from './scenes/names.ts';
import * as network from './scenes/network.ts';
import { browse, browseOverQuic, plainWeb } from './scenes/web.ts';
import type { Cue, Scene } from './timeline.ts';

type Activity = (office: Office, time: number) => Scene;
type Chore = (office: Office, time: number, device: Device) => Scene;

const anySite = ({ random, sites }: Office): Device => random.favourite(sites);
const pingFromDesk: Activity = (office, time) => {
  const { random, desks, branch, servers } = office;
  return network.ping(office, time, random.pick(desks), random.pick([branch, servers.files, anySite(office)]));
};

/** What happens at random, and how often in an hour for each desk. */
const ACTIVITIES: [perHour: number, Activity][] = [
  [130, (office, time) => browse(office, time, anySite(office))],
  [45, (office, time) => browseOverQuic(office, time, anySite(office))],
  [10, (office, time) => browse(office, time, office.branch, Dscp.af21)],
  [30, (office, time) => plainWeb(office, time, office.servers.intranet)],
  [12, (office, time) => plainWeb(office, time, office.servers.erp, Dscp.af21)],
  [9, failedLookUp],
  [7, sendMail],
  [7, fetchMail],
  [12, readShare],
  [2, ftpDownload],
  [3, shell],
  [14, snapshot],
  [18, queryPostgres],
  [12, queryRedis],
  [2, refusedConnection],
  [5, pingFromDesk],
];

/** Plays at random times, `perHour` times an hour for each desk. */
export function atRandom(office: Office, perHour: number, activity: Activity): Cue {
  const next = (time: number): number => time + office.random.gap(3600 / perHour / office.plan.desks);
  return { time: next(0), play: (time) => activity(office, time), next };
}

/** An ordinary day: what people do, and what machines do by the clock. */
export function routine(office: Office): Cue[] {
  const { desks, guests, phones, cameras, switches, printer, monitor, servers, router } = office;
  const every = (seconds: number, devices: Device[], chore: Chore): Cue[] =>
    devices.map((device) => ({
      time: office.random.fraction() * seconds,
      play: (time) => chore(office, time, device),
      next: (time) => time + seconds,
    }));
  const appliances = [...phones, ...cameras, ...Object.values(servers), printer];
  return [
    ...ACTIVITIES.map(([perHour, activity]) => atRandom(office, perHour, activity)),
    ...every(2, [router], network.spanningTreeHello),
    ...every(60, [router], network.routerAdvertisement),
    ...every(30, switches, network.lldpAdvertisement),
    ...every(30, switches, network.pollSwitch),
    ...every(60, [router], (_, time) => network.ping(office, time, monitor, router)),
    ...every(120, [...desks, ...guests, ...appliances], network.findGateway),
    ...every(256, appliances, network.setClock),
    ...every(200, [...desks, printer], announce),
    ...every(280, [...guests, ...phones, ...cameras], takeLease),
  ];
}
