import { Encapsulation, EtherType, SHIM_TYPES, type Frame } from '../frame.ts';
import { behindTag } from './catalog.ts';
import { APPLE_OUI, Base, IP_SAP, IPX_SAP, RAW_IPX } from './lower-layers.ts';

/** Equal for frames whose layers are the same up to the network protocol. Only vendor frames take it past 32 bits. */
export function linkKeyOf(frame: Frame): number {
  const key =
    (frame.networkType << 7) |
    (frame.shim << 5) |
    (frame.encapsulation << 2) |
    (frame.tags > 0 ? 2 : 0) |
    (frame.knownLink ? 1 : 0);
  return frame.oui === 0 ? key : key + frame.oui * 2 ** 23;
}

/** The frame's layers under a wildcard base: that of the lowest base layer that can carry its network protocol. */
export function wildcardLayers({ encapsulation, networkType, oui }: Frame): number[] {
  if (encapsulation === Encapsulation.llc) {
    if (networkType === IP_SAP) return [Base.anyTyped, EtherType.ipv4];
    return networkType === IPX_SAP ? [Base.anyTyped, EtherType.ipx] : [Base.anyLlc, networkType];
  }
  if (encapsulation === Encapsulation.vsnap && oui !== APPLE_OUI) return [Base.anyVendor, oui, networkType];
  return [Base.anyTyped, networkType];
}

/** The frame's layers under its own base layer. None on links that have no such layer. They end at a shim. */
export function ownLayers({ encapsulation, networkType, oui, shim, tags }: Frame): number[] {
  let layers = [SHIM_TYPES[shim] || networkType];
  if (encapsulation === Encapsulation.vsnap) layers = [oui, networkType];
  if (encapsulation === Encapsulation.ianaAssigned) layers = [RAW_IPX];
  if (encapsulation === Encapsulation.none) return [];
  if (tags === 0) return [encapsulation, ...layers];
  const isTyped = encapsulation === Encapsulation.ether2 || encapsulation === Encapsulation.snap;
  return [Base.ether2, EtherType.vlan, behindTag(isTyped ? 0 : encapsulation, layers[0]), ...layers.slice(1)];
}
