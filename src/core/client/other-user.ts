// A node refuses a submission in another user's name just as it refuses a missing right.
import type { DescMethod } from '@bufbuild/protobuf';
import { bareToken, subjectOf } from '../crypto/tokens/claims';
import type { OtherUser } from '../canton/rpc-error';

/** In other requests, `userId` is whom the call is about. */
const ACTS_AS_USER = /Submi(t|ssion)/;

/** The two users, where a submission names another than its token does. */
export function otherUserIn(
  method: DescMethod,
  request: object,
  authorization: unknown,
): OtherUser | undefined {
  if (!ACTS_AS_USER.test(method.name) || typeof authorization !== 'string') return undefined;
  type Named = { userId?: string };
  const { userId, commands, reassignmentCommands } = request as Named &
    Record<string, Named | undefined>;
  const named = userId ?? commands?.userId ?? reassignmentCommands?.userId;
  const ofToken = subjectOf(bareToken(authorization));
  return named && ofToken && named !== ofToken ? { named, ofToken } : undefined;
}
