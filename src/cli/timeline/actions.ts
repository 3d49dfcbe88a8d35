import { readTimeline } from '../../workflows/timeline';
import type { Action } from '../shared/action';
import { withNetwork } from '../shared/open-network';
import type * as commands from './commands';
import { timelineText } from './text';

export const timeline: Action<typeof commands.timeline> = async ({ options, signal }) => {
  const json = await withNetwork(options, (network) => readTimeline(network, options, { signal }));
  return { json, text: timelineText(json) };
};
