// Throwing and catching. A catching question runs the inner script to its end, and undoes nothing.
import { Failure, type Any, type DamlValue } from '../../engine';
import { resultOfCall, Thrown, type Coroutine } from '../../engine/runtime/code';
import { statusFailure } from '../../engine/runtime/failure';
import { PAUSE } from '../../engine/runtime/machine';
import type { DamlMap } from '../../engine/runtime/ordered-map';
import { CommandFailure, statusOf } from '../base/failures';
import { field, unwrapped } from '../base/library';
import type { Answers, Session } from '../base/session';

function* given(script: DamlValue): Coroutine {
  yield PAUSE;
  return script;
}

async function attempt(
  session: Session,
  make: Coroutine,
  take: (error: unknown) => DamlValue | undefined,
): Promise<DamlValue> {
  try {
    return session.library.either('Right', await session.run(make));
  } catch (error) {
    const taken = take(error);
    if (taken === undefined) throw error;
    return session.library.either('Left', taken);
  }
}

export const CONTROL: Answers = {
  Throw(payload) {
    throw new Thrown(unwrapped<Any>(payload));
  },

  FailWithStatus(payload) {
    const status = unwrapped(payload);
    throw statusFailure(
      field<string>(status, 'errorId'),
      Number(field(status, 'category')),
      field<string>(status, 'message'),
      Object.fromEntries(field<DamlMap>(status, 'meta').entries() as [string, string][]),
    );
  },

  Catch: (payload, session) =>
    attempt(session, resultOfCall([unwrapped(payload), null]), (error) =>
      error instanceof Thrown ? error.exception : undefined,
    ),

  TryFailureStatus: (payload, session) =>
    attempt(session, resultOfCall([unwrapped(payload), null]), (error) => {
      const failure = session.uncaught(error);
      const status = failure instanceof Failure ? statusOf(failure) : undefined;
      return status && session.library.failureStatus(status);
    }),

  TryCommands: (payload, session) =>
    attempt(session, given(unwrapped(payload)), (error) =>
      error instanceof CommandFailure
        ? session.library.tuple(...session.causeOf(error), error.message)
        : undefined,
    ),
};
