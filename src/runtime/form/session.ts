import { Editing } from './editing'
import type { StoredDraft } from './stored'
import { Saves } from './submit'

/** An editing with its saves and its stored draft. It goes on when its form has moved to another row, or ended. */
export class Session extends Editing {
  readonly saves = new Saves(this, error => this.onRest?.(this, error))
  readonly running = this.saves.running
  stored?: StoredDraft
  /** No form shows it. */
  isLeft = false
  /** Tells the form that it was last shown in that a submit has ended, and how it has failed if it has. */
  onRest?: (session: Session, error?: Error) => void
}
