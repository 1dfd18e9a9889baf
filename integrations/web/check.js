// Works the built page in headless Chromium, and judges from screenshots.
// CHROMIUM is the browser's path, and PICTURES a folder for the screenshots.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, test } from "node:test";
import { chromium } from "playwright-core";
import { PNG } from "pngjs";

const ORIGIN = "http://localhost";
const HEADER = 40;
const WHITE = [255, 255, 255];
const DOT = [226, 74, 51];
const CURVE = [31, 95, 191];

/** @typedef {import("playwright-core").Page} Tab */

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  args: [
    "--enable-unsafe-webgpu",
    "--use-webgpu-adapter=swiftshader",
    "--enable-features=Vulkan",
    "--use-vulkan=swiftshader",
    "--use-angle=swiftshader",
    "--disable-gpu-watchdog",
    "--disable-background-networking",
  ],
});
after(() => browser.close());

/** A tab whose requests are answered from the files, and the errors that it logs. */
async function open(path = "/index.html", script = "") {
  const tab = await browser.newPage({ viewport: { width: 800, height: 600 + HEADER } });
  /** @type {string[]} */
  const errors = [];
  tab.setDefaultTimeout(300_000);
  tab.on("pageerror", (error) => errors.push(error.message));
  tab.on("console", (entry) => /error|warning/.test(entry.type()) && errors.push(entry.text()));
  await tab.route("**", (route) => {
    const file = new URL(route.request().url()).pathname;
    const blank = { contentType: "text/html", body: "" };
    return route.fulfill(file === "/blank" ? blank : { path: `${import.meta.dirname}/page${file}` });
  });
  await tab.addInitScript(script);
  await tab.goto(ORIGIN + path);
  return { tab, errors };
}

/** The canvas once it has settled. @param {Tab} tab @param {string} name */
async function picture(tab, name) {
  await tab.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  await tab.waitForSelector("canvas[aria-busy=false]");
  const { data, width } = PNG.sync.read(
    await tab.screenshot({ path: `${process.env.PICTURES}/web ${name}.png` }),
  );
  /** @type {(x: number, y: number) => number[]} */
  return (x, y) => [0, 1, 2].map((channel) => data[4 * ((y + HEADER) * width + x) + channel]);
}

/** @param {Tab} tab @param {number[]} from @param {number[]} to */
async function drag(tab, from, to) {
  await tab.mouse.move(from[0], from[1] + HEADER);
  await tab.mouse.down();
  await tab.mouse.move(to[0], to[1] + HEADER, { steps: 2 });
  await tab.mouse.up();
}

/** @param {Tab} tab @param {string} name @param {string} text */
async function drop(tab, name, text) {
  await tab.evaluate(
    ([name, text]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      document.dispatchEvent(new DragEvent("drop", { dataTransfer }));
    },
    [name, text],
  );
  await tab.getByText(name).or(tab.locator(".error")).waitFor();
}

test("points are dragged, files dropped, the view zoomed and a surface orbited", async () => {
  const { tab, errors } = await open();
  let at = await picture(tab, "curve");
  assert.equal(await tab.locator(".error").count(), 0, await tab.innerText("#status"));
  // The curve's middle is the points' mean, weighted 1, 5, 10, 10, 5 and 1.
  assert.deepEqual([at(400, 520), at(380, 247), at(380, 197)], [DOT, CURVE, WHITE]);

  await drag(tab, [400, 520], [400, 360]);
  at = await picture(tab, "dragged");
  assert.deepEqual([at(400, 520), at(400, 360), at(380, 197)], [WHITE, DOT, CURVE]);

  const disc = '<circle cx="400" cy="300" r="200" fill="#008000"/>';
  await drop(
    tab,
    "disc.svg",
    `<svg xmlns="http://www.w3.org/2000/svg" width="800" height="600">${disc}</svg>`,
  );
  // A million times closer to where the rim passes through (520, 460).
  await tab.mouse.move(520, 460 + HEADER);
  await tab.mouse.wheel(0, -8000);
  at = await picture(tab, "zoomed");
  assert.deepEqual(
    [at(518, 458), at(521, 461), at(678, 338), at(681, 341)],
    [[0, 128, 0], WHITE, [0, 128, 0], WHITE],
  );

  await drop(tab, "koi.svg", await readFile(`${import.meta.dirname}/../../examples/data/koi.svg`, "utf8"));
  assert.notDeepEqual((await picture(tab, "koi"))(400, 300), WHITE);

  await tab.click("#surface");
  const side = await picture(tab, "surface");
  await drag(tab, [400, 100], [450, 300]);
  const top = await picture(tab, "orbited");
  /** @type {(at: typeof side) => number} */
  const height = (at) =>
    Array.from({ length: 600 }, (_, y) => at(400, y)[2]).filter((blue) => blue < 250).length;
  assert.ok(
    height(side) > 300 && height(top) > 100 && height(top) < 0.9 * height(side),
    `${height(side)}, ${height(top)}`,
  );
  assert.equal(await tab.locator(".error").count(), 0, await tab.innerText("#status"));

  await drop(tab, "broken.svg", "<svg");
  assert.equal(await tab.locator(".error").count(), 1);
  assert.deepEqual(errors, []);
});

test("a browser without WebGPU is told so", async () => {
  const { tab } = await open("/index.html", "delete Navigator.prototype.gpu");
  await picture(tab, "without WebGPU");
  assert.match(await tab.innerText(".error"), /^This page needs WebGPU/);
});

/** Calls a function of one of the examples. @param {string} module @param {string} call */
async function answer(module, call) {
  const { tab } = await open("/blank");
  return tab.evaluate(
    `import("/built/${module}.js").then(async (m) => { await m.default(); return m.${call}; })`,
  );
}

test("the first program gives a circle", async () => {
  const numbers = await answer("first", "circle(100).then(Array.from)");
  assert.ok(Array.isArray(numbers) && numbers.length > 120);
  for (let i = 0; i < numbers.length; i += 3)
    assert.ok(Math.abs(Math.hypot(numbers[i], numbers[i + 1]) - 100) < 1e-3);
});

test("a call that would block names itself, and the others work", async () => {
  const messages = /** @type {string[]} */ (await answer("checks", "blocking_calls()"));
  assert.deepEqual(
    messages.map((message) => /^`(.*?)` blocks/.exec(message)?.[1] ?? message),
    [
      "Tessellator::headless",
      "Backend::flatten",
      "Tessellator::flatten",
      "Curves::fit",
      "Pending::wait",
      "ok",
      "ok",
      "ok",
      "ok",
    ],
  );
});

test("an error of the GPU reaches the caller", async () => {
  assert.match(String(await answer("checks", "refused_frames()")), /^GPU failure: .*RGBA32Float/s);
});
