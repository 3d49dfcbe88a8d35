// A stream that is asked for over plain HTTP is answered as one list.
import type { Message } from '@bufbuild/protobuf';
import { inTurns, Turn } from '../../../core/base/turns';
import type { Call } from '../../api/service';
import { contention } from '../../base/errors';
import { invoke, writingResult } from './calls';
import type { JsonApi } from './json-api';
import type { Operation } from './operations/operation';
import { numberInQuery } from './parameters';
import { JsonApiError } from './operations/replies';

/** Canton's defaults. */
const MAX_ELEMENTS = 200;
const IDLE_MS = 500;

const LONGEST_TIMER_MS = 2 ** 31 - 1;
const QUIET = new Error('The stream has been quiet for long enough.');

export const LIST_PARAMETERS = ['limit', 'stream_idle_timeout_ms'];

const tooMany = (): JsonApiError =>
  new JsonApiError(
    contention(
      'JSON_API_MAXIMUM_LIST_ELEMENTS_NUMBER_REACHED',
      `More than the limit of ${MAX_ELEMENTS} elements match. Add ?limit=${MAX_ELEMENTS}, ask for pages, or use the websocket.`,
    ),
    413,
  );

export async function listText(
  api: JsonApi,
  operation: Operation,
  request: Message,
  query: URLSearchParams,
  call: Call,
): Promise<string> {
  const [limit = Infinity, givenIdle] = LIST_PARAMETERS.map((name) => numberInQuery(query, name));
  if (limit <= 0) return '[]';
  const responses = (await invoke(api, operation, request, call)) as AsyncIterable<unknown>;
  // A stream with an end never waits, so only an endless one can go quiet.
  const idle = Math.min(Math.max(givenIdle ?? IDLE_MS, 1), LONGEST_TIMER_MS);
  const waitForQuiet = (): NodeJS.Timeout | undefined =>
    operation.isEndless?.(request) ? setTimeout(() => call.abort(QUIET), idle) : undefined;
  let timer = waitForQuiet();
  const turn = new Turn(call);
  const elements: string[] = [];
  try {
    for await (const response of responses) {
      if (elements.length === MAX_ELEMENTS) throw tooMany();
      clearTimeout(timer);
      elements.push(await inTurns(writingResult(api, operation, response), turn));
      if (elements.length === limit) break;
      if (turn.isOver) await turn.next();
      timer = waitForQuiet();
    }
  } catch (error) {
    if (error !== QUIET) throw error;
  } finally {
    clearTimeout(timer);
  }
  return `[${elements.join()}]`;
}
