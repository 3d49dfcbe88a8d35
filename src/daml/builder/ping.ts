import type { Dar } from '../dar/read-dar';
import { once } from '../lf/interned';
import { e, PackageBuilder, t } from '.';

export const PING_PACKAGE_NAME = 'canton-builtin-admin-workflow-ping';

const VERSION = '1.0.0';

/** Canton's own package of that name has Canton's version, 3 or later. */
export const isStandInPing = ({ name, version }: { name: string; version: string }): boolean =>
  name === PING_PACKAGE_NAME && version === VERSION;

const SOURCE = `-- Canton Workbench's own Ping. It has the names and fields of the one in every Canton
-- participant, and was assembled with the LF builder, not compiled from this text.
module Canton.Internal.Ping where

template Ping with
    id : Text
    initiator : Party
    responder : Party
  where
    signatory initiator
    observer responder

    choice Respond : ()
      controller responder
      do pure ()

    choice AbortPing : () with
        anyone : Party
      controller anyone
      do pure ()
`;

/** A participant of real Canton has its own package of that name, so tests there use another. */
export function buildPing(name: string): Dar {
  const pkg = new PackageBuilder({ name, version: VERSION });
  const module = pkg.module('Canton.Internal.Ping', SOURCE);
  const ping = module.template('Ping', {
    fields: { id: t.text, initiator: t.party, responder: t.party },
    signatories: (contract) =>
      e.at(module.locate('initiator', 'signatory'), e.get(contract, 'initiator')),
    observers: (contract) =>
      e.at(module.locate('responder', 'observer'), e.get(contract, 'responder')),
  });
  ping.choice('Respond', {
    controllers: ({ contract }) => e.get(contract, 'responder'),
    body: () => e.at(module.locate('pure ()', 'Respond'), e.pure(e.unit)),
  });
  ping.choice('AbortPing', {
    fields: { anyone: t.party },
    controllers: ({ arg }) => e.get(arg, 'anyone'),
    body: () => e.at(module.locate('pure ()', 'AbortPing'), e.pure(e.unit)),
  });
  return pkg.build();
}

/** Has `Canton.Internal.Ping:Ping`, under Canton's package name. */
export const pingDar = once(() => buildPing(PING_PACKAGE_NAME));
