// A failure of the interpreter, in words.
import { RpcError } from '../../core/canton/rpc-error';
import type { ExerciseNode, Failure, MissingAuthority, TransactionNode } from '../../daml/engine';
import type { ErrorDescription } from '../../core/base/errors';
import { hintOf, shortId } from '../../core/canton/ids';
import { listed } from '../../core/base/words';

/** Where two parties have one name, their ids tell them apart. */
function namer(parties: readonly string[]): (some: readonly string[]) => string {
  const distinct = new Set(parties);
  const name = new Set([...distinct].map(hintOf)).size === distinct.size ? hintOf : shortId;
  return (some) => listed(some.map(name)) || 'nobody';
}

/** The innermost exercise that has not ended. */
function openExercise(roots: readonly TransactionNode[]): ExerciseNode | undefined {
  const last = roots.at(-1);
  return last?.kind === 'exercise' && !last.result
    ? (openExercise(last.children) ?? last)
    : undefined;
}

function explainAuthority(
  authority: MissingAuthority,
  within: ExerciseNode | undefined,
): ErrorDescription {
  const { action, templateId, choice, required, authorizers } = authority;
  const names = namer([...required, ...authorizers]);
  const template = templateId.entityName;
  const missing =
    action === 'fetch' ? required : required.filter((party) => !authorizers.includes(party));
  const needed = {
    create: `Creating ${template} needs its signatories: ${names(required)}`,
    exercise: `Exercising ${choice} on ${template} needs its controllers: ${names(required)}`,
    fetch: `Fetching ${template} needs one of its stakeholders: ${names(required)}`,
    queryByKey: `Looking up ${template} by key needs its maintainers: ${names(required)}`,
  }[action];
  const why = within
    ? `${within.choice} runs with the authority of its controllers (${names(within.actingParties)}) and of the signatories of its ${within.templateId.entityName} (${names(within.signatories)})`
    : 'the command acts as no one else';
  const whom = `${action === 'fetch' && missing.length > 1 ? 'one of ' : ''}${names(missing)}`;
  return {
    message: `${needed}. Only ${names(authorizers)} had agreed, because ${why}. Missing: ${whom}.`,
    wayOut: within
      ? `Acting as more parties does not help inside a choice. Make ${whom} a controller of it, or have them agree first, through a proposal.`
      : `Act as ${whom} too, or have them agree first, through a proposal.`,
  };
}

/** `roots` is the tree as far as it had grown. */
export function explainFailure(
  failure: Failure,
  roots: readonly TransactionNode[],
): ErrorDescription {
  const { code, category, message, metadata, authority } = failure;
  const nodeMessage = `${code}(${category},0): ${message}`;
  const resources = failure.resources.map(([type, name]) => ({ type, name }));
  // The same words as for a participant's rejection.
  const { message: cause, wayOut } = authority
    ? explainAuthority(authority, openExercise(roots))
    : new RpcError({
        status: 'FAILED_PRECONDITION',
        errorId: code,
        nodeMessage,
        metadata,
        resources,
        retryable: false,
      });
  return { message: cause, wayOut, code, nodeMessage: message };
}
