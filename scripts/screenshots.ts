// Retakes the pictures in docs/images: `npm run screenshots`, or `npm run screenshots -- noon cave` for some.
import { launchBrowser, startServer } from '../test/support/launch.ts';

const WIDE = { viewport: { width: 1600, height: 800 } };
const SMALL = { viewport: { width: 960, height: 600 } };
const PHONE = {
  viewport: { width: 390, height: 780 },
  deviceScaleFactor: 1.5,
  isMobile: true,
  hasTouch: true,
};
const FAR = 'viewDistance=4096&detailDistance=256';

/** Runs in the page. Goes to the most open place in the caves below, and lights it. */
async function lightCave() {
  const { world, blocks, camera } = engine;
  const [left, , back] = camera.position.map((part) => Math.floor(part) - 48);
  await engine.whenLoaded({ min: [left - 32, -40, back - 32], max: [left + 128, 30, back + 128] });
  const ray = (from, yaw, rise = 0) => engine.raycast(from, [-Math.sin(yaw), rise, -Math.cos(yaw)], 30);
  let best = { room: 0 };
  for (let index = 0; index < 24 * 24 * 36; index++) {
    const [x, y, z] = [
      left + 4 * (index % 24),
      Math.floor(index / 576) - 28,
      back + 4 * (Math.floor(index / 24) % 24),
    ];
    if (!world.getBlock(x, y - 3, z) || [0, 1, 2].some((depth) => world.getBlock(x, y - depth, z))) continue;
    for (let yaw = 0; yaw < 6; yaw += Math.PI / 4) {
      const eye = [x + 0.5, y + 0.5, z + 0.5];
      const room = Math.min(
        ...[-0.5, 0, 0.5].flatMap((turn) =>
          [0, 0.2].map((rise) => ray(eye, yaw + turn, rise)?.distance ?? 0),
        ),
      );
      if (room > best.room) best = { room, eye, yaw };
    }
  }
  for (const [name, turn, rise] of [
    ['lamp', 0.1, -0.3],
    ['red_lamp', -0.55, -0.1],
    ['blue_lamp', 0.6, 0.05],
    ['lamp', -0.15, 0.05],
  ]) {
    const hit = ray(best.eye, best.yaw + turn, rise);
    if (hit) world.setBlock(...hit.block.map((part, axis) => part + hit.normal[axis]), blocks.id(name));
  }
  engine.teleport(...best.eye);
  Object.assign(camera, { yaw: best.yaw, pitch: -0.05 });
}

const PICTURES = {
  noon: { query: `seed=1013&${FAR}&timeOfDay=0.42`, screen: WIDE },
  sunset: { query: `seed=1013&${FAR}&timeOfDay=0.735&yaw=80&pitch=-3`, screen: SMALL },
  cave: { query: 'seed=1&viewDistance=96', screen: SMALL, stage: lightCave },
  far: {
    query: `seed=1013&${FAR}&timeOfDay=0.34&fly=true&at=-100,300,1000&yaw=-25&pitch=-14`,
    screen: SMALL,
  },
  shore: { query: `seed=1013&${FAR}&timeOfDay=0.6&fly=true&at=-170,42,625&yaw=100&pitch=-8`, screen: SMALL },
  rain: {
    query: `seed=1013&${FAR}&timeOfDay=0.45&fly=true&at=-262,35,70&pitch=2`,
    screen: SMALL,
    stage: () => (weather.mode = 'rain'),
  },
  snow: { query: `seed=1013&${FAR}&timeOfDay=0.45`, screen: SMALL, stage: () => (weather.mode = 'snow') },
  isometric: {
    query: 'seed=1&viewDistance=192&camera=isometric&distance=48&yaw=45&pitch=-35',
    screen: SMALL,
  },
  playground: {
    query: 'seed=1&viewDistance=1024&hud=true',
    screen: { viewport: { width: 1280, height: 800 } },
  },
  phone: { query: 'seed=1&viewDistance=512&hud=true', screen: PHONE },
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PICTURES);
const unknown = names.find((name) => !Object.hasOwn(PICTURES, name));
if (unknown)
  throw new Error(`There is no picture "${unknown}". Choose from: ${Object.keys(PICTURES).join(', ')}.`);

const server = await startServer();
const browser = await launchBrowser();
for (const name of names) {
  const { query, screen, stage } = PICTURES[name];
  const page = await browser.newPage(screen);
  page.setDefaultTimeout(600_000);
  const parameters = Object.fromEntries(new URLSearchParams(`quality=high&animate=false&hud=false&${query}`));
  await page.goto(`${server.url}/?${new URLSearchParams(parameters)}`);
  await page.waitForFunction(() => window.engine);
  await page.evaluate(() => engine.whenIdle());
  if (stage) await page.evaluate(stage);
  await page.evaluate(() => engine.whenIdle());
  await page.screenshot({ path: `docs/images/${name}.jpg`, quality: 88, animations: 'disabled' });
  await page.close();
  console.log(`docs/images/${name}.jpg`);
}
await browser.close();
await server.close();
