import type { Command } from 'commander';
import { action, type Invocation, type Outcome } from './action';

type Body = (invocation: Invocation<never>, argument: string) => Promise<Outcome>;

/** Gives actions by name from a module that is loaded only when one of them runs. */
export const lazyActions =
  <Name extends string>(load: () => Promise<Record<Name, Body>>) =>
  (name: Name): ((this: Command) => Promise<void>) =>
    action<never, [string]>(async (invocation, argument) =>
      (await load())[name](invocation, argument),
    );
