// Gestures, as the page inside a display's frame gets them.
import assert from 'node:assert/strict';
import test from 'node:test';

import { appFiles } from '../support/browser.js';
import { until } from '../support/daemon.js';
import { CLUSTER, frameOf, openApp, openDisplay, startScreens } from '../support/screens.js';

/** Launches `html`, or the app `video`, on the cluster. `gesture` plays one there that must be dispatched. */
async function launch(t, html, window) {
  const car = await startScreens(t, { files: html && appFiles('video', `<body style="margin:0">${html}`) });
  const cluster = await openDisplay(t, car, CLUSTER, window);
  await car.remote.call('pkg.launch_cluster', { packageName: 'video' });
  const gesture = async (kind, params) => {
    assert.deepEqual(await car.remote.call(`gesture.${kind}`, { displayId: 4, ...params }), { dispatched: true });
  };
  return { car, cluster, gesture, frame: await frameOf(cluster, 'video') };
}

/** What the page has heard since the last time, as 'type x,y'. */
const takeHeard = (frame) => frame.evaluate('heard.splice(0).map(({ type, x, y }) => `${type} ${x},${y}`)');
const box = (top, more = '') =>
  `position:absolute;left:0;top:${top}px;width:200px;height:40px;margin:0;border:0;${more}`;

test('a tap from another app presses the button under it, and no other', async (t) => {
  const { car, frame } = await launch(t);
  const remote = await openApp(t, car, 'remote');
  assert.deepEqual(await remote('gesture.tap', { displayId: 4, x: 70, y: 50 }), {
    success: true,
    data: { dispatched: true },
  });
  assert.deepEqual(await takeHeard(frame), ['pointerdown 70,50', 'pointerup 70,50', 'click 70,50']);
  await remote('gesture.tap', { displayId: 4, x: 960, y: 360 });
  assert.equal((await takeHeard(frame)).at(-1), 'click 959,359');
  assert.equal(await frame.evaluate('presses'), 1);
});

test('a long press lasts, a swipe travels and clicks nothing, and gestures take turns', async (t) => {
  const { gesture, frame } = await launch(t);
  await gesture('longPress', { x: 70, y: 50 });
  assert.ok(await frame.evaluate('heard[1].at - heard[0].at >= 799'));
  assert.deepEqual(await takeHeard(frame), ['pointerdown 70,50', 'pointerup 70,50', 'click 70,50']);

  await Promise.all([gesture('swipe', { fromX: 70, fromY: 50, toX: 870, toY: 250 }), gesture('tap', { x: 5, y: 5 })]);
  const heard = await takeHeard(frame);
  const moves = heard.slice(1, -4);
  assert.ok(moves.length >= 8 && moves.every((event) => event.startsWith('pointermove')), moves.join());
  assert.deepEqual(
    [heard[0], ...heard.slice(-4)],
    ['pointerdown 70,50', 'pointerup 870,250', 'pointerdown 5,5', 'pointerup 5,5', 'click 5,5'],
  );
});

test("coordinates are the display's pixels, in a dense window and in one of another size", async (t) => {
  const dense = await launch(t, undefined, { viewport: { width: 480, height: 180 }, deviceScaleFactor: 2 });
  await dense.gesture('tap', { x: 140, y: 100 });
  assert.equal((await takeHeard(dense.frame)).at(-1), 'click 70,50');

  const other = await launch(t, undefined, { viewport: { width: 480, height: 480 } });
  await other.gesture('tap', { x: 900, y: 300 });
  assert.equal((await takeHeard(other.frame)).at(-1), 'click 900,300');
  assert.deepEqual(await other.cluster.locator('iframe').boundingBox(), { x: 0, y: 150, width: 480, height: 180 });
});

test('controls answer as they would a finger', async (t) => {
  const { gesture, frame } = await launch(
    t,
    `
    <label style="${box(0)}"><input id="check" type="checkbox"> Check</label>
    <input id="text" style="${box(40)}">
    <input id="slider" type="range" min="0" max="10" style="${box(80)}" onchange="log.push('slid ' + value)">
    <button disabled style="${box(120)}" onclick="log.push('disabled')"><b style="display:block;height:40px"></b></button>
    <div id="widget" style="${box(160)}"></div>
    <iframe style="${box(200)}" srcdoc="<button style='${box(0)}' onclick='parent.log.push(event.clientY)'></button>"></iframe>
    <div id="pad" style="${box(240)}"></div>
    <div style="${box(280)}" oncontextmenu="log.push('menu'); return false" onclick="log.push('click')"></div>
    <script>
      var log = [];
      widget.attachShadow({ mode: 'open' }).innerHTML = '<button style="${box(0)}" onclick="log.push(7)"></button>';
      pad.onpointerdown = ({ pointerId }) => { pad.setPointerCapture(pointerId); log.push(pad.hasPointerCapture(pointerId)); };
      pad.addEventListener('touchend', (event) => { event.preventDefault(); log.push(event.changedTouches[0].clientX); });
      pad.onclick = () => log.push('claimed');
    </script>`,
  );
  for (const y of [20, 60]) await gesture('tap', { x: 150, y });
  assert.deepEqual(await frame.evaluate('[check.checked, document.activeElement.id]'), [true, 'text']);
  await gesture('swipe', { fromX: 100, fromY: 100, toX: 160, toY: 100, durationMs: 0 });
  for (const y of [140, 180, 215, 260]) await gesture('tap', { x: 150, y });
  await gesture('longPress', { x: 150, y: 300, durationMs: 500 });
  assert.deepEqual(await frame.evaluate('log'), ['slid 8', 7, 15, true, 150, 'menu']);
});

test('a swipe scrolls the list under it, else the page, unless the page keeps the touch', async (t) => {
  const { gesture, frame } = await launch(
    t,
    `<div style="height:2000px"></div>
    <div id="list" style="${box(0, 'height:300px;overflow:auto')}"><div style="height:900px"></div></div>
    <div style="${box(0, 'left:300px;height:300px;touch-action:none')}"></div>`,
  );
  const scrolled = [];
  for (const x of [100, 400, 700]) {
    await gesture('swipe', { fromX: x, fromY: 280, toX: x, toY: 120, durationMs: 0 });
    scrolled.push(await frame.evaluate('[list.scrollTop, scrollY].join()'));
  }
  assert.deepEqual(scrolled, ['160,0', '160,0', '160,160']);
});

test('only the display page can tell a frame to touch, and not once the time is up', async (t) => {
  const { car, cluster, frame } = await launch(t);
  await car.remote.call('surface.create', { displayId: 4 });
  await frame.evaluate('var messages = 0; addEventListener("message", () => messages++)');
  const sendTap = ([origin, validMs]) => {
    for (const phase of ['down', 'up']) {
      top.frames[0].postMessage(
        { carhost: 'touch', phase, x: 70, y: 50, heldMs: 0, expiresAt: Date.now() + validMs },
        origin,
      );
    }
  };
  await (await frameOf(cluster, 'remote')).evaluate(sendTap, [car.appUrl('video'), 600_000]);
  await until(() => frame.evaluate('messages === 2'));
  await cluster.evaluate(sendTap, [car.appUrl('video'), -1]);
  await cluster.evaluate(sendTap, [car.appUrl('video'), 600_000]);
  await until(() => frame.evaluate('presses > 0'));
  assert.deepEqual(await frame.evaluate('[heard.length, messages]'), [3, 2]);
});
