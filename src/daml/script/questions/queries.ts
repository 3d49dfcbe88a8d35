import { ContractId, listOf, optionalOf, type DamlValue } from '../../engine';
import { hashKey } from '../../engine/runtime/key-hash';
import type { ActiveContract, Query } from '../base/ledger';
import { field, keyIn, optionally, partyIdsIn, refIn } from '../base/library';
import type { Answer, Answers, Session } from '../base/session';

const queryOf = (payload: DamlValue, type: 'tplId' | 'interfaceId'): Query => ({
  parties: partyIdsIn(payload, 'parties'),
  ref: refIn(field(payload, type)),
  contractId: (field<ContractId>(payload, 'cid') as ContractId | undefined)?.id,
});

const withId = ({ library }: Session, { contractId, payload }: ActiveContract): DamlValue =>
  library.tuple(new ContractId(contractId), library.anyTemplate(payload));

async function byKey(
  payload: DamlValue,
  session: Session,
  anyKey: DamlValue,
  limit: number,
): Promise<DamlValue[]> {
  const query = queryOf(payload, 'tplId');
  const hash = hashKey(session.program.template(query.ref).packageName, query.ref, keyIn(anyKey));
  const found = await session.ledger.contractsByKey(query, hash, limit);
  return found.map((contract) => withId(session, contract));
}

const firstByKey: Answer = async (payload, session) =>
  optionalOf((await byKey(payload, session, field(payload, 'key'), 1))[0]);

export const QUERIES: Answers = {
  async QueryACS(payload, session) {
    const found = await session.ledger.contracts(queryOf(payload, 'tplId'));
    return listOf(found.map((contract) => withId(session, contract)));
  },

  async QueryContractId(payload, { ledger, library }) {
    const [found] = await ledger.contracts(queryOf(payload, 'tplId'));
    return optionally(found, ({ payload: contract, templateId, blob }) =>
      library.tuple(library.anyTemplate(contract), library.typeRep(templateId), blob),
    );
  },

  async QueryInterface(payload, { ledger, library }) {
    const found = await ledger.views(queryOf(payload, 'interfaceId'));
    return listOf(
      found.map(({ contractId, view }) =>
        library.tuple(new ContractId(contractId), optionalOf(view)),
      ),
    );
  },

  QueryInterfaceContractId: async (payload, { ledger }) =>
    optionalOf((await ledger.views(queryOf(payload, 'interfaceId'))).at(0)?.view),

  QueryContractKey: firstByKey,
  QueryByKey: firstByKey,

  async QueryNByKey(payload, session) {
    const limit = Number(field(payload, 'limit'));
    return listOf(await byKey(payload, session, field(payload, 'contractKey'), limit));
  },
};
