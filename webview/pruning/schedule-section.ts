import type { ReactiveControllerHost } from 'lit';
import type { Task } from '../../src/core/base/task';
import type { NodeOverview, Schedule, ScheduleView } from '../../src/workflows/pruning';
import {
  actions,
  button,
  facts,
  html,
  Job,
  section,
  textField,
  timeView,
  toolbar,
  type Content,
} from '../shared';

type Preview = Pick<ScheduleView, 'inWords' | 'nextRuns'>;

const FIRST_DRAFT: Schedule = { cron: '0 0 2 * * ?', maxDuration: '1h', retention: '7d' };

export interface ScheduleOwner {
  draft(): Schedule | undefined;
  setDraft(draft: Schedule | undefined): void;
  preview(cron: string, task: Task): Promise<Preview>;
  save(schedule: Schedule | undefined, task: Task): Promise<void>;
}

const runsView = ({ nextRuns }: Preview): Content =>
  nextRuns.length === 0
    ? 'none known'
    : html`<div class="stack tight">${nextRuns.map((run) => timeView(run))}</div>`;

/** A node's pruning schedule, and the form that changes it. */
export class ScheduleSection {
  private readonly preview: Job<Preview>;
  private readonly saving: Job;

  constructor(
    host: ReactiveControllerHost,
    private readonly owner: ScheduleOwner,
  ) {
    this.preview = new Job(host);
    this.saving = new Job(host, 'Saving the schedule…');
  }

  reset(): void {
    this.preview.reset();
    this.saving.reset();
  }

  view({ schedule, scheduleUnavailable }: NodeOverview<unknown>): Content {
    if (scheduleUnavailable) return section('Schedule', '', { hint: scheduleUnavailable });
    const draft = this.owner.draft();
    const body = draft ? this.form(draft) : this.summary(schedule);
    const hint = !draft && !schedule && 'None is set: this node prunes only when asked.';
    return section('Schedule', html`${body} ${this.saving.status()}`, { hint });
  }

  edit(draft: Schedule): void {
    this.owner.setDraft(draft);
    this.preview.start((task) => this.owner.preview(draft.cron, task));
  }

  private cancel(): void {
    this.owner.setDraft(undefined);
    this.reset();
  }

  private save(schedule?: Schedule): void {
    this.saving.start((task) => this.owner.save(schedule, task));
  }

  private summary(schedule: ScheduleView | undefined): Content {
    const secondary = true;
    if (!schedule) {
      return actions(button('Set a schedule', () => this.edit(FIRST_DRAFT), { secondary }));
    }
    return html`${facts([
      ['Runs', schedule.inWords],
      ['Cron', html`<code>${schedule.cron}</code>`],
      ['Longest run', schedule.maxDuration],
      ['History to keep', schedule.retention],
      ['Blocks to keep', schedule.minBlocksToKeep],
      ['Next runs', runsView(schedule)],
    ])}
    ${actions(
      button('Change', () => this.edit(schedule), { secondary }),
      button('Remove', () => this.save(), { secondary }),
    )}`;
  }

  private form(draft: Schedule): Content {
    const { value, error } = this.preview;
    const disabled = Boolean(error) || this.saving.running;
    const change = (name: keyof Schedule) => (text: string) =>
      this.edit({ ...draft, [name]: text });
    return html`${textField('When', draft.cron, change('cron'), {
      hint: 'Quartz cron, in UTC: second, minute, hour, day of month, month, day of week.',
      error: error?.message,
    })}
    ${
      value && !error
        ? facts([
            ['Runs', value.inWords],
            ['Next runs', runsView(value)],
          ])
        : ''
    }
    ${toolbar(
      textField('Longest run', draft.maxDuration, change('maxDuration')),
      textField('History to keep', draft.retention, change('retention')),
    )}
    ${actions(
      button('Save schedule', () => this.save(draft), { secondary: true, disabled }),
      button('Cancel', () => this.cancel(), { secondary: true }),
    )}`;
  }
}
