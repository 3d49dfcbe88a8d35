import { LitElement } from 'lit';

/** Renders into the page itself, so that one stylesheet and one set of labels serve everything. */
export class LightElement extends LitElement {
  protected override createRenderRoot(): HTMLElement {
    return this;
  }
}

/** Anything that Lit can render. Strings are always rendered as text. */
export type Content = unknown;
