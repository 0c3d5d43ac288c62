// Pause, step, seek and speed, shown only when the source is a log file.

import { byId, element, inputById, setAttribute, setText } from '../common/dom.js';
import { call } from '../common/host.js';
import { DASH } from '../common/text.js';
import { onKey } from './keys.js';

/** @import { Replay, Report } from './protocol.js' */

const SPEEDS = ['0.1', '0.25', '0.5', '1', '2', '5', '10', 'max'];

export class ReplayBar {
  /** @type {Replay | null} */
  state = null;
  /** While the user drags or types, the bar does not move under their hand. */
  isChoosing = false;

  /** @param {import('./model.js').Model} model @param {() => void} hurry @param {(problem: string) => void} showProblem */
  constructor(model, hurry, showProblem) {
    this.model = model;
    this.hurry = hurry;
    this.showProblem = showProblem;
    SPEEDS.forEach((speed) => this.offerSpeed(speed));
    this.onPress('play', ' ', () => this.playOrPause());
    this.onPress('step', '.', () => this.order('step', { frames: 1 }));
    this.onPress('leap', '>', () => this.order('step', { frames: 100 }));
    const speed = inputById('speed');
    speed.addEventListener('change', () => this.order('speed', { speed: Number(speed.value) || speed.value }));

    const [timeline, position] = [inputById('timeline'), inputById('position')];
    timeline.addEventListener('pointerdown', () => (this.isChoosing = true));
    timeline.addEventListener('pointerup', () => setTimeout(() => (this.isChoosing = false)));
    timeline.addEventListener('input', () => (position.value = timeline.value));
    timeline.addEventListener('change', () => this.seek(timeline.value));
    position.addEventListener('focus', () => {
      this.isChoosing = true;
      position.select();
    });
    position.addEventListener('blur', () => (this.isChoosing = false));
    position.addEventListener('keydown', ({ key }) => {
      if (key === 'Enter') this.seek(position.value);
      if (key === 'Enter' || key === 'Escape') position.blur();
    });
  }

  /** @param {string} button @param {string} key @param {() => void} act */
  onPress(button, key, act) {
    byId(button).addEventListener('click', act);
    onKey(key, () => this.state && act());
  }

  /** @param {string} speed */
  offerSpeed(speed) {
    byId('speed').append(element('option', { value: speed }, speed === 'max' ? speed : `${speed}×`));
  }

  playOrPause() {
    const { ended = false, paused = false } = this.state ?? {};
    if (ended) this.order('seek', { position: 0 });
    this.order('pause', { paused: !ended && !paused });
  }

  /** @param {string} text Seconds, with a decimal point or comma. */
  seek(text) {
    const position = text.trim() === '' ? NaN : Number(text.replace(',', '.'));
    if (position >= 0) this.order('seek', { position });
    else this.showProblem(`“${text}” is no position: type the seconds from the start of the log.`);
  }

  /** @param {string} action @param {Record<string, unknown>} args */
  async order(action, args) {
    const failure = await call(`inspector.${action}`, args).then(() => null, (error) => error);
    this.showProblem(failure ? `Cannot ${action === 'speed' ? 'change the speed' : action}: ${failure.message}.` : '');
    this.hurry();
  }

  restart() {
    this.state = null;
    byId('replay').hidden = true;
    setText(byId('log'), this.model.overview.log ?? '');
  }

  prepare() {
    return (/** @type {Report} */ { replay }) => {
      const speedBefore = this.state?.speed;
      this.state = replay;
      byId('replay').hidden = !replay;
      if (replay) this.paint(replay);
      // Setting it at each pull would undo a choice in the open menu.
      if (replay && replay.speed !== speedBefore) this.showSpeed(String(replay.speed ?? 'max'));
    };
  }

  /** @param {Replay} replay */
  paint({ position, length, paused, busy, ended }) {
    setAttribute(byId('replay'), 'aria-busy', busy);
    setText(byId('play'), ended || paused ? 'Play' : 'Pause');
    setText(byId('length'), `/ ${length?.toFixed(1) ?? DASH} s`);
    inputById('step').disabled = inputById('leap').disabled = ended;
    inputById('timeline').max = String(Math.ceil((length ?? position) * 1000) / 1000);
    if (this.isChoosing) return;
    inputById('timeline').value = String(position);
    inputById('position').value = position.toFixed(paused ? 6 : 1);
  }

  /** @param {string} speed */
  showSpeed(speed) {
    const menu = inputById('speed');
    menu.value = speed;
    if (menu.value === speed) return;
    this.offerSpeed(speed);
    menu.value = speed;
  }
}
