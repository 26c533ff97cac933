import { Method } from '../../analysis/transactions/service.ts';
import { Orientation } from '../../analysis/transactions/transaction.ts';
import type { Definition } from '../../decode/definition.ts';
import type { Protocol } from '../../decode/directory/protocol.ts';
import { CONNECT } from '../../decode/directory/verbs.ts';
import { IpProtocol } from '../../decode/frame.ts';
import { wordOf } from '../../decode/readers/text.ts';

/** How the tracker follows a transport protocol or an application. */
export function methodOf(protocol: Protocol): number {
  const { level, definition, wildcard, network } = protocol;
  if (!wildcard || network === undefined || (level !== 'transport' && level !== 'application')) return Method.none;
  if ((level === 'transport' ? protocol : protocol.parent)?.layer === IpProtocol.tcp)
    return definition?.timing === 'transfer' ? Method.transfer : Method.dialogue;
  if (definition?.timing === 'media') return Method.media;
  const ipVersion = network.addressLength === 4 ? 4 : 6;
  return definition?.exchange && (definition.exchange.ipVersion ?? ipVersion) === ipVersion
    ? Method.exchange
    : Method.none;
}

export function orientationsOf(method: number, definition: Definition | undefined): readonly number[] {
  if (method === Method.media) return [Orientation.streaming];
  if (method === Method.transfer) return [Orientation.throughput];
  const movesData = method === Method.dialogue && !definition?.reading?.awaitsTransfers;
  return movesData ? [Orientation.transaction, Orientation.throughput] : [Orientation.transaction];
}

/** What the tracker will look a verb up by. Undefined for verbs that are no request. */
export function verbKey({ exchange, reading }: Definition, { layer, name }: Protocol): number | undefined {
  if (exchange) return exchange.verbKeys?.[name];
  return reading && layer !== CONNECT && name !== reading.catchAll ? wordOf(name) : undefined;
}
