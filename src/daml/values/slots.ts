import type { Slot } from '../../core/canton/json';
import type { PackageResolver, Type } from '../lf/ast';
import { tryLookup } from '../lf/lookup';
import { typeOfRef } from '../lf/types';

/** The type of the value in that place of a message, if the package defines one. */
export function typeOfSlot(packages: PackageResolver, slot: Slot): Type | undefined {
  const template = tryLookup(packages, 'templates', slot.owner);
  const iface = template ? undefined : tryLookup(packages, 'interfaces', slot.owner);
  switch (slot.part) {
    case 'payload':
    case 'view':
      return template ? typeOfRef(slot.owner) : iface?.view;
    case 'key':
      return template?.key?.type;
    case 'argument':
      return (template ?? iface)?.choices.get(slot.choice)?.arg.type;
    case 'result':
      return (template ?? iface)?.choices.get(slot.choice)?.returnType;
  }
}
