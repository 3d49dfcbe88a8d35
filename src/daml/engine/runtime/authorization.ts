// The ledger model's rules on whose authority each action needs.
import { formatRef } from '../../lf/lookup';
import { interpretationFailure, type Failure, type MissingAuthority } from './failure';
import { isSubset } from './parties';
import type { ActionNode } from './transaction';

const setOf = (parties: readonly string[]): string => `TreeSet(${parties.join(', ')})`;

/** Why the node may not be made with this authority, if it may not. */
export function authorizationFailure(
  node: ActionNode,
  nodeIndex: number,
  authorizers: readonly string[],
): Failure | undefined {
  const { kind: action, templateId } = node;
  const refuse = (text: string, required?: readonly string[]): Failure => {
    const choice = node.kind === 'exercise' ? node.choice : undefined;
    const authority: MissingAuthority | undefined = required && {
      action,
      templateId,
      choice,
      required,
      authorizers,
    };
    const of = action === 'fetch' ? '' : ` (${formatRef(templateId)})`;
    const message = `node NodeId(${nodeIndex})${of} ${text}`;
    return interpretationFailure('DAML_AUTHORIZATION_ERROR', message, { authority });
  };
  const needsAll = (required: readonly string[], role: string): Failure | undefined => {
    if (required.length === 0) return refuse(`has no ${role}`);
    if (isSubset(required, authorizers)) return undefined;
    return refuse(`requires authorizers ${required}, but only ${authorizers} were given`, required);
  };

  switch (node.kind) {
    case 'create': {
      const failure = needsAll(node.signatories, 'signatories');
      if (failure || !node.key || isSubset(node.key.maintainers, node.signatories)) return failure;
      return refuse(
        `has maintainers ${node.key.maintainers} which are not a subset of the signatories ${setOf(node.signatories)}`,
      );
    }
    case 'exercise':
      return needsAll(node.actingParties, 'controllers');
    case 'fetch':
      if (node.actingParties.length > 0) return undefined;
      return refuse(
        `requires one of the stakeholders ${setOf(node.stakeholders)} of the fetched contract to be an authorizer, but authorizers were ${setOf(authorizers)}`,
        node.stakeholders,
      );
    case 'queryByKey':
      if (isSubset(node.key.maintainers, authorizers)) return undefined;
      return refuse(
        `requires authorizers ${node.key.maintainers} for lookup by key, but it only has ${authorizers}`,
        node.key.maintainers,
      );
  }
}
