// The inspector: wires its views to each other and to the daemon.

import { byId, setText } from '../common/dom.js';
import { watchConnection } from '../common/host.js';
import { installTheme } from '../common/theme.js';
import { busSummary } from './bus-summary.js';
import { FrameList } from './frame-list.js';
import { MessagePane } from './message-pane.js';
import { Model } from './model.js';
import { Plots } from './plots.js';
import { Puller } from './puller.js';
import { ReplayBar } from './replay-bar.js';
import { Tabs } from './tabs.js';
import { TraceList } from './trace-list.js';
import { ValueList } from './value-list.js';

/** @param {string} problem */
function showProblem(problem) {
  setText(byId('problem'), problem);
  byId('problem').hidden = !problem;
}

const model = new Model();
const puller = new Puller();
const hurry = () => puller.hurry();
const plots = new Plots(model, hurry);
const message = new MessagePane(model, plots, hurry);
const lists = {
  Frames: new FrameList(model, message, plots),
  Values: new ValueList(model, plots, hurry),
  Trace: new TraceList(model, message),
};
const tabs = new Tabs(model, lists, hurry);
const views = [plots, message, tabs, new ReplayBar(model, hurry, showProblem), busSummary(model)];

installTheme(byId('theme'), () => plots.rebuild());
watchConnection(byId('connection'));
puller.run(model, views, showProblem);
