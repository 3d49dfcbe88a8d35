import type { TimelineBatch, TimelineProtocol } from '../../../webview/timeline/protocol';
import * as simulator from '../../workflows/simulator';
import { MAX_TIMELINE_ENTRIES, watchTimeline } from '../../workflows/timeline';
import type { Handlers, Panel } from '../workbench/panel';
import type { Workbench } from '../workbench/workbench';

// Often enough to look live, and seldom enough that a flood costs the page little.
const BATCH_MS = 250;

export default function timelinePanel(
  panel: Panel<TimelineProtocol>,
  workbench: Workbench,
): Handlers<TimelineProtocol> {
  return {
    async watch(watchId, { signal }) {
      const batch: TimelineBatch = {
        watchId,
        sightings: [],
        horizons: {},
        notices: {},
        caughtUp: false,
      };
      let timer: NodeJS.Timeout | undefined;
      const send = (): void => {
        clearTimeout(timer);
        timer = undefined;
        panel.emit('batch', batch);
        batch.sightings = [];
      };
      const sendSoon = (): void => void (timer ??= setTimeout(send, BATCH_MS));
      await watchTimeline(await workbench.network(), {
        signal,
        onSighting: (entry) =>
          batch.sightings.push(entry) < MAX_TIMELINE_ENTRIES ? sendSoon() : send(),
        onHorizon(participant, micros) {
          batch.horizons[participant] = micros;
          sendSoon();
        },
        onNotice(topic, sentence) {
          batch.notices[topic] = sentence;
          sendSoon();
        },
        onCaughtUp() {
          batch.caughtUp = true;
          sendSoon();
        },
      });
    },

    async queues(_none, task) {
      const network = await workbench.network();
      const read = network.synchronizers.map(({ alias }) =>
        simulator.readQueue(network, { ...task, synchronizer: alias }),
      );
      const [clock, ...queues] = await Promise.all([simulator.readClock(network, task), ...read]);
      return { now: clock.now, queues };
    },

    async hold(synchronizer, task) {
      await simulator.holdSynchronizer(await workbench.network(), { ...task, synchronizer });
    },
    async release(which, task) {
      await simulator.releaseSubmission(await workbench.network(), { ...task, ...which });
    },
    async resume(synchronizer, task) {
      await simulator.resumeSynchronizer(await workbench.network(), { ...task, synchronizer });
    },
  };
}
